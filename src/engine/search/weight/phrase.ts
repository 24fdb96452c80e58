import type { TermsSchema } from '../../segment/field-schema.js'
import type { Leaf, Snapshot } from '../../segment/snapshot.js'
import { Bm25, FieldStatistics } from '../scorer/bm25.js'
import { PhraseScorer } from '../scorer/phrase.js'
import { PhraseMatcher, type PhraseSlot } from '../scorer/phrase-matcher.js'
import { type TermCursor, unionOf } from '../scorer/postings-union.js'
import type { Scorer } from '../scorer/scorer.js'
import { IndexedTerm } from './indexed-term.js'
import { normsOf } from './term.js'
import type { TextMatch, Weight } from './weight.js'

/** A phrase of two slots or more. It scores like one term that is as rare as all of its terms together. */
export class PhraseWeight implements Weight {
  private readonly terms: IndexedTerm[][]
  private readonly bm25: Bm25

  constructor(
    snapshot: Snapshot,
    private readonly schema: TermsSchema,
    private readonly slots: readonly PhraseSlot[],
    private readonly slop: number,
    boost: number,
  ) {
    const statistics = FieldStatistics.of(snapshot, schema.name)
    this.terms = slots.map(({ terms }) => terms.map((term) => IndexedTerm.lookUp(snapshot, schema.name, term)))
    const idf = this.terms.flat().reduce((sum, { docFreq }) => sum + (docFreq > 0 ? statistics.idf(docFreq) : 0), 0)
    this.bm25 = new Bm25(statistics, Math.fround(idf), boost)
  }

  scorer(leaf: Leaf): Scorer | undefined {
    const cursors: TermCursor[] = []
    for (const alternatives of this.terms) {
      const postings = alternatives.flatMap((term) => term.postings(leaf) ?? [])
      if (postings.length === 0) return undefined
      cursors.push(unionOf(postings))
    }
    return new PhraseScorer(cursors, new PhraseMatcher(this.slots, this.slop), normsOf(leaf, this.schema), this.bm25)
  }

  textMatches(): TextMatch[] {
    return [{ kind: 'phrase', field: this.schema.name, slots: this.slots, slop: this.slop }]
  }
}
