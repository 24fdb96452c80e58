import type { PhraseSlot } from '../scorer/phrase-matcher.js'
import type { Weight } from './weight.js'

/**
 * A query as it was written, for highlighting. A weight may have regrouped its clauses, dropped those that cannot change
 * the hits, and expanded its patterns over the whole index, and a highlighter must see through all of that.
 */
export type Outline = TextMatch | Derived | Clauses | Wrapper | { readonly kind: 'knn' }

export type TextMatch = {
  readonly field: string
  /** 0 where scores are not wanted. */
  readonly boost: number
} & (TermMatch | PhraseMatch | PatternMatch)

export interface TermMatch {
  readonly kind: 'term'
  readonly term: string
}

export interface PhraseMatch {
  readonly kind: 'phrase'
  readonly slots: readonly PhraseSlot[]
  readonly slop: number
  /** Set when the last slot holds prefixes: how many words they may stand for. */
  readonly maxExpansions?: number
}

/** Any of a set of terms: a prefix, a pattern, a range, a list. */
export interface PatternMatch {
  readonly kind: 'terms'
  accepts(term: string): boolean
  /** Set when each term is searched on its own: how many of the closest are. */
  readonly maxExpansions?: number
  closeness?(term: string): number
}

/** A query that picks its terms by how rare they are, as `more_like_this` does. */
export interface Derived {
  readonly kind: 'derived'
  readonly fields: readonly string[]
  derive(rarities: Rarities): Weight
}

export interface Rarities {
  readonly docCount: number
  docFreq(field: string, term: string): number
}

export interface Clauses {
  readonly kind: 'clauses'
  readonly required?: readonly Weight[]
  readonly optional?: readonly Weight[]
  /** How many of the optional clauses must match. */
  readonly minMatches?: number
  readonly excluded?: readonly Weight[]
  /** Whether the best of the optional clauses gives the score, and not their sum. */
  readonly takesBest?: boolean
}

export interface Wrapper {
  /**
   * A `filter` has no use for scores and `scoring` has. A `function` computes them, and with a `threshold` on them it also
   * decides what matches. `blended` holds one word in several fields.
   */
  readonly kind: 'filter' | 'scoring' | 'function' | 'threshold' | 'blended' | 'nested' | 'boost'
  readonly inner: Weight
  readonly boost?: number
}

/** A copy of the weight with another outline. It keeps its class, by which sums of terms are regrouped. */
export function outlined(weight: Weight, outline: Outline): Weight {
  return Object.assign(Object.create(Object.getPrototypeOf(weight)), weight, { outline: () => outline })
}
