import type { TermsSchema } from '../../segment/field-schema.js'
import type { Leaf, Snapshot } from '../../segment/snapshot.js'
import { Bm25 } from '../scorer/bm25.js'
import { ExactPhraseScorer, type PhraseWord } from '../scorer/exact-phrase.js'
import { AnyOccurrences, FrequencyScorer, type Occurrences, PhraseOccurrences } from '../scorer/frequency.js'
import { PhraseMatcher, type PhraseSlot } from '../scorer/phrase-matcher.js'
import { scoringDocFreq, scoringStatistics } from '../scorer/pooled-statistics.js'
import { unionOf } from '../scorer/postings-union.js'
import type { Reasons } from './explanation.js'
import { IndexedTerm } from './indexed-term.js'
import type { Outline, TextMatch } from './outline.js'
import { bm25Reasons, normsOf } from './term.js'
import { anyMatch, type Weight } from './weight.js'

export type Phrase = readonly PhraseSlot[]

/** A phrase scores like one term that is as rare as all of its terms together. */
export function phraseWeight(
  snapshot: Snapshot,
  schema: TermsSchema,
  phrase: Phrase,
  slop: number,
  boost: number,
): Weight {
  return new PhraseWeight(snapshot, schema, [phrase], slop, boost, (terms) => terms)
}

/** Any of several wordings of one phrase. A word that they share counts once toward its rarity. */
export function wordingsWeight(
  snapshot: Snapshot,
  schema: TermsSchema,
  wordings: readonly Phrase[],
  boost: number,
): Weight {
  const distinct = (terms: IndexedTerm[]): IndexedTerm[] => [
    ...new Map(terms.map((term) => [term.text, term])).values(),
  ]
  return new PhraseWeight(snapshot, schema, wordings, 0, boost, distinct)
}

/** Synonyms score as one term, which is as common as the commonest of them. */
export function synonymWeight(
  snapshot: Snapshot,
  schema: TermsSchema,
  terms: readonly string[],
  boost: number,
): Weight {
  const commonest = (found: IndexedTerm[]): IndexedTerm[] =>
    found.toSorted((left, right) => right.docFreq - left.docFreq).slice(0, 1)
  return new PhraseWeight(snapshot, schema, [[{ offset: 0, terms }]], 0, boost, commonest)
}

class PhraseWeight implements Weight {
  /** By phrase, then by slot. */
  private readonly terms: IndexedTerm[][][]
  private readonly bm25: Bm25

  /** @param countedTerms Picks the terms whose rarities add up to that of the whole. */
  constructor(
    snapshot: Snapshot,
    private readonly schema: TermsSchema,
    private readonly phrases: readonly Phrase[],
    private readonly slop: number,
    private readonly boost: number,
    countedTerms: (terms: IndexedTerm[]) => IndexedTerm[],
  ) {
    const statistics = scoringStatistics(snapshot, schema.name, boost)
    const lookUp = (term: string): IndexedTerm => IndexedTerm.lookUp(snapshot, schema.name, term)
    this.terms = phrases.map((slots) => slots.map(({ terms }) => terms.map(lookUp)))
    const idf = countedTerms(this.terms.flat(2)).reduce(
      (sum, term) => sum + (term.docFreq > 0 ? statistics.idf(scoringDocFreq(snapshot, term, term.docFreq, boost)) : 0),
      0,
    )
    this.bm25 = new Bm25(statistics, Math.fround(idf), boost)
  }

  scorer(leaf: Leaf): FrequencyScorer | undefined {
    const norms = normsOf(leaf, this.schema)
    const present = this.phrases.flatMap((_, place) => this.locate(place, leaf) ?? [])
    if (present.length === 0) return undefined
    if (present.length > 1)
      return new FrequencyScorer(new AnyOccurrences(present.map(({ occurrences }) => occurrences)), norms, this.bm25)
    const [{ occurrences, words }] = present
    return words
      ? new ExactPhraseScorer(words, occurrences, norms, this.bm25)
      : new FrequencyScorer(occurrences, norms, this.bm25)
  }

  outline(): Outline {
    const common = { field: this.schema.name, boost: this.boost }
    const matches = this.phrases.flatMap((slots): TextMatch[] =>
      slots.length > 1
        ? [{ ...common, kind: 'phrase', slots, slop: this.slop }]
        : slots[0].terms.map((term) => ({ ...common, kind: 'term', term })),
    )
    return anyMatch(matches)
  }

  reasons(leaf: Leaf, doc: number): Reasons {
    const scorer = this.scorer(leaf)
    scorer?.probe(doc)
    const text = this.phrases.map((slots) => `"${slots.map(({ terms }) => terms.join('|')).join(' ')}"`).join(' or ')
    return bm25Reasons(this.bm25, this.schema, text, scorer?.frequency ?? 0, leaf, doc)
  }

  /** `words` is set for a phrase that has several, with no alternatives and no slop. */
  private locate(phrase: number, leaf: Leaf): { occurrences: Occurrences; words?: PhraseWord[] } | undefined {
    const slots = this.phrases[phrase]
    const found = this.terms[phrase].map((alternatives) => alternatives.flatMap((term) => term.postings(leaf) ?? []))
    if (found.some((postings) => postings.length === 0)) return undefined
    const isExact = this.slop === 0 && found.length > 1 && found.every((postings) => postings.length === 1)
    return {
      occurrences: new PhraseOccurrences(found.map(unionOf), new PhraseMatcher(slots, this.slop)),
      words: isExact ? found.map(([postings], place) => ({ postings, offset: slots[place].offset })) : undefined,
    }
  }
}
