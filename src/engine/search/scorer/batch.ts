import { Pool } from './pool.js'

/** Scorers are asked for the matches in a window of at most this many documents at a time. */
export const WINDOW = 2048

/** A batch has room for a window's matches on top of a window's worth that it already holds. */
export const BATCH_CAPACITY = 2 * WINDOW

/** Matches in rising order of document. Handing them over in bulk keeps calls out of the innermost loops. */
export class Batch {
  readonly docs = new Int32Array(BATCH_CAPACITY)
  /** Floats, held in doubles so that a sum is rounded only once. */
  readonly scores = new Float64Array(BATCH_CAPACITY)
  count = 0
}

export const batches = new Pool(() => new Batch())
