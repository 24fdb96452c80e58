import type { Leaf } from '../../segment/snapshot.js'
import type { PhraseSlot } from '../scorer/phrase-matcher.js'
import type { Scorer } from '../scorer/scorer.js'
import type { Reasons } from './explanation.js'

/** A query made ready for one snapshot: fields resolved, text analyzed, statistics gathered, boosts multiplied in. */
export interface Weight {
  /** `undefined` when nothing in the segment can match. */
  scorer(leaf: Leaf): Scorer | undefined
  /** The text that the query looks for, for highlighting. Clauses that must not match are left out. */
  textMatches(): TextMatch[]
  /** Why a document that matches has its score. Without this, the score is taken for a constant. */
  reasons?(leaf: Leaf, doc: number): Reasons
}

export type TextMatch = {
  readonly field: string
  /** It counts only in a document that each of these enclosing clauses matches too. */
  readonly within?: readonly Weight[]
} & (
  | { readonly kind: 'term'; readonly term: string }
  | { readonly kind: 'phrase'; readonly slots: readonly PhraseSlot[]; readonly slop: number }
  /** Any of a set of terms: a prefix, a pattern, a range, a list. */
  | { readonly kind: 'terms'; accepts(term: string): boolean }
)

export const NO_MATCHES: Weight = { scorer: () => undefined, textMatches: () => [] }

/** For a query that looks for no text. */
export function plainWeight(scorer: Weight['scorer']): Weight {
  return { scorer, textMatches: () => [] }
}

export function scorersOf(weights: readonly Weight[], leaf: Leaf): Scorer[] {
  const scorers: Scorer[] = []
  for (const weight of weights) {
    const scorer = weight.scorer(leaf)
    if (scorer) scorers.push(scorer)
  }
  return scorers
}
