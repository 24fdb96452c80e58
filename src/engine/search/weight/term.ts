import type { TermsSchema } from '../../segment/field-schema.js'
import type { Leaf, Snapshot } from '../../segment/snapshot.js'
import { Bm25, FieldStatistics } from '../scorer/bm25.js'
import type { Scorer } from '../scorer/scorer.js'
import { TermScorer } from '../scorer/term.js'
import type { IndexedTerm } from './indexed-term.js'
import type { TextMatch, Weight } from './weight.js'

/** One term, scored by BM25. */
export class TermWeight implements Weight {
  private readonly bm25: Bm25

  /** @param docFreq Differs from the term's own where related terms are to count as equally rare. */
  constructor(
    snapshot: Snapshot,
    private readonly schema: TermsSchema,
    private readonly term: IndexedTerm,
    boost: number,
    docFreq = term.docFreq,
  ) {
    const statistics = FieldStatistics.of(snapshot, term.field)
    this.bm25 = new Bm25(statistics, statistics.idf(docFreq), boost)
  }

  scorer(leaf: Leaf): Scorer | undefined {
    const postings = this.term.postings(leaf)
    return postings && new TermScorer(postings, normsOf(leaf, this.schema), this.bm25)
  }

  textMatches(): TextMatch[] {
    return [{ kind: 'term', field: this.term.field, term: this.term.text }]
  }
}

export function normsOf(leaf: Leaf, schema: TermsSchema): Uint8Array | undefined {
  return leaf.segment.inverted(schema.name)?.norms
}
