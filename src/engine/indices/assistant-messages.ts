import type { AnalyzerRecipe, TermsSchema } from '../segment/field-schema.js'
import type { ValueChunk } from '../segment/token-recorder.js'
import type { GraphPlan } from '../segment/vector/graph-builder.js'

export type PortableSchema = Omit<TermsSchema, 'analyzer'> & { readonly analyzer: AnalyzerRecipe | undefined }

/** What the assistant's thread is told. Each job has a number. */
export type Order =
  | { readonly kind: 'invert'; readonly job: number; readonly schema: PortableSchema }
  | { readonly kind: 'values'; readonly job: number; readonly chunk: ValueChunk }
  | { readonly kind: 'finish'; readonly job: number; readonly docCount: number }
  | { readonly kind: 'graph'; readonly job: number; readonly plan: GraphPlan }
  | { readonly kind: 'abandon'; readonly job: number }

/** The answer to a `finish` or a `graph`. */
export interface Delivery {
  readonly job: number
  readonly result: unknown
}
