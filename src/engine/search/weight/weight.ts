import type { Leaf } from '../../segment/snapshot.js'
import type { Scorer } from '../scorer/scorer.js'
import type { Reasons } from './explanation.js'
import { type Outline, outlined, type TextMatch, type Wrapper } from './outline.js'

/** A query made ready for one snapshot: fields resolved, text analyzed, statistics gathered, boosts multiplied in. */
export interface Weight {
  /** `undefined` when nothing in the segment can match. */
  scorer(leaf: Leaf): Scorer | undefined
  /** What the query looks for, for highlighting. A query that looks for no text needs none. */
  outline?(): Outline
  /** Why a document that matches has its score. Without this, the score is taken for a constant. */
  reasons?(leaf: Leaf, doc: number): Reasons
}

export const NO_MATCHES: Weight = { scorer: () => undefined }

/** For a query that looks for no text. */
export function plainWeight(scorer: Weight['scorer']): Weight {
  return { scorer }
}

/** The same weight, whose outline tells what it stands in. */
export function wrapped(kind: Wrapper['kind'], inner: Weight, boost?: number): Weight {
  return inner === NO_MATCHES ? inner : outlined(inner, { kind, inner, boost })
}

/** The outline of a weight that looks for any of these. */
export function anyMatch(matches: readonly TextMatch[]): Outline {
  if (matches.length === 1) return matches[0]
  return { kind: 'clauses', optional: matches.map((match) => outlined(NO_MATCHES, match)), minMatches: 1 }
}

export function scorersOf(weights: readonly Weight[], leaf: Leaf): Scorer[] {
  const scorers: Scorer[] = []
  for (const weight of weights) {
    const scorer = weight.scorer(leaf)
    if (scorer) scorers.push(scorer)
  }
  return scorers
}
