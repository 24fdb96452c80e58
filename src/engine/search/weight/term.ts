import type { TermsSchema } from '../../segment/field-schema.js'
import { decodeLength, NO_NORM } from '../../segment/norms.js'
import type { Leaf, Snapshot } from '../../segment/snapshot.js'
import { B, Bm25, K1 } from '../scorer/bm25.js'
import { scoringDocFreq, scoringStatistics } from '../scorer/pooled-statistics.js'
import type { Scorer } from '../scorer/scorer.js'
import { TermScorer } from '../scorer/term.js'
import type { Reasons } from './explanation.js'
import type { IndexedTerm } from './indexed-term.js'
import type { Outline } from './outline.js'
import type { Weight } from './weight.js'

/** One term, scored by BM25. */
export class TermWeight implements Weight {
  private readonly bm25: Bm25

  /** @param docFreq Differs from the term's own where related terms are to count as equally rare. */
  constructor(
    private readonly snapshot: Snapshot,
    private readonly schema: TermsSchema,
    readonly term: IndexedTerm,
    private readonly boost: number,
    private readonly docFreq = term.docFreq,
  ) {
    const statistics = scoringStatistics(snapshot, term.field, boost)
    this.bm25 = new Bm25(statistics, statistics.idf(scoringDocFreq(snapshot, term, docFreq, boost)), boost)
  }

  /** Stands for this and another weight of the same term. */
  plus(other: TermWeight): TermWeight {
    return new TermWeight(this.snapshot, this.schema, this.term, Math.fround(this.boost + other.boost), this.docFreq)
  }

  scorer(leaf: Leaf): Scorer | undefined {
    const postings = this.term.postings(leaf)
    return postings && new TermScorer(postings, normsOf(leaf, this.schema), this.bm25)
  }

  outline(): Outline {
    return { kind: 'term', field: this.term.field, term: this.term.text, boost: this.boost }
  }

  reasons(leaf: Leaf, doc: number): Reasons {
    const postings = this.term.postings(leaf)
    postings?.seek(doc)
    return bm25Reasons(this.bm25, this.schema, this.term.text, postings?.freq() ?? 0, leaf, doc)
  }
}

export function normsOf(leaf: Leaf, schema: TermsSchema): Uint8Array | undefined {
  return leaf.segment.inverted(schema.name)?.norms
}

/** In the words and the order of Elasticsearch's explanations. */
export function bm25Reasons(
  bm25: Bm25,
  schema: TermsSchema,
  text: string,
  freq: number,
  leaf: Leaf,
  doc: number,
): Reasons {
  const { docCount, totalTermFreq } = bm25.statistics
  const norm = normsOf(leaf, schema)?.[doc] ?? NO_NORM
  const averageLength = totalTermFreq / docCount
  const length = decodeLength(norm)
  const tf = {
    value: freq / (freq + K1 * (1 - B + (B * length) / averageLength)),
    description: 'tf, computed as freq / (freq + k1 * (1 - b + b * dl / avgdl)) from:',
    details: [
      { value: freq, description: 'freq, occurrences of term within document' },
      { value: K1, description: 'k1, term saturation parameter' },
      { value: B, description: 'b, length normalization parameter' },
      { value: length, description: 'dl, length of field' },
      { value: averageLength, description: 'avgdl, average length of field' },
    ],
  }
  const idf = {
    value: bm25.idf,
    description: `idf, computed for each term as log(1 + (N - n + 0.5) / (n + 0.5)), where N is ${docCount}`,
  }
  const product = {
    value: bm25.score(freq, norm),
    description: `score(freq=${freq}), computed as boost * idf * tf from:`,
    details: [{ value: bm25.boost, description: 'boost' }, idf, tf],
  }
  return {
    description: `weight(${schema.name}:${text} in ${doc}) [PerFieldSimilarity], result of:`,
    details: [product],
  }
}
