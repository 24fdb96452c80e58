import { jsonFloat } from '../../json/java-number.js'
import type { JsonObject } from '../../json/value.js'
import type { Leaf } from '../../segment/snapshot.js'
import type { Weight } from './weight.js'

/** How a number came about. */
export interface Explanation {
  readonly value: number
  readonly description: string
  readonly details?: readonly Explanation[]
}

/** What a weight says of a document that it matches. The value is always the scorer's own, so the two cannot disagree. */
export type Reasons = Omit<Explanation, 'value'>

/** `undefined` if the document does not match. */
export function scoreOf(weight: Weight, leaf: Leaf, doc: number): number | undefined {
  const scorer = weight.scorer(leaf)
  return scorer?.probe(doc) === doc ? scorer.score() : undefined
}

/** `undefined` if the document does not match. */
export function explain(weight: Weight, leaf: Leaf, doc: number): Explanation | undefined {
  const value = scoreOf(weight, leaf, doc)
  if (value === undefined) return undefined
  return { value, ...(weight.reasons?.(leaf, doc) ?? { description: 'constant score' }) }
}

/** Explains those of the clauses that match. */
export function explainEach(weights: readonly Weight[], leaf: Leaf, doc: number): Explanation[] {
  return weights.flatMap((weight) => explain(weight, leaf, doc) ?? [])
}

export function describeExplanation({ value, description, details = [] }: Explanation): JsonObject {
  return { value: jsonFloat(value), description, details: details.map(describeExplanation) }
}
