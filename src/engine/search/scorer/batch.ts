import { Pool } from './pool.js'

/** Scorers are asked for their matches a window of documents at a time. This is its width where matches are dense. */
export const WINDOW = 2048
/** Each window has a fixed cost, so it widens up to this where matches are sparse. */
export const WIDEST_WINDOW = 16_384

/** The most matches that a collector is given at once. */
export const BATCH_CAPACITY = 2 * WINDOW

/** Matches in rising order of document. Handing them over in bulk keeps calls out of the innermost loops. */
export class Batch {
  /** There is room for a window's matches on top of the few that it already holds. */
  readonly docs = new Int32Array(WIDEST_WINDOW + WINDOW)
  /** Floats, held in doubles so that a sum is rounded only once. */
  readonly scores = new Float64Array(WIDEST_WINDOW + WINDOW)
  count = 0
}

export const batches = new Pool(() => new Batch())
