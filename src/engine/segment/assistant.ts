import type { TermsSchema } from './field-schema.js'
import type { InvertedFieldData } from './inverted-field.js'
import type { ValueChunk } from './token-recorder.js'
import type { GraphData } from './vector/graph.js'
import type { GraphPlan } from './vector/graph-builder.js'

/**
 * Takes over the heavy parts of making a segment, to do them on another thread. It may decline any, or give up midway.
 * It then answers `undefined`, and the caller does that work itself, to the same result.
 */
export interface Assistant {
  /** Asked again as a field grows, until it accepts. */
  startInversion(schema: TermsSchema, bytesSoFar: number): Inversion | undefined
  buildGraph(plan: GraphPlan): Promise<GraphData | undefined>
}

/** Ends with one call of `finish` or `abandon`. */
export interface Inversion {
  add(chunk: ValueChunk): void
  finish(docCount: number): Promise<InvertedFieldData | undefined>
  abandon(): void
}
