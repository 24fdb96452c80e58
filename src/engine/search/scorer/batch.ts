import { Pool } from './pool.js'

/** Scorers are asked for their matches a window of documents at a time. This is its width where matches are dense. */
export const WINDOW = 2048
/** Each window has a fixed cost, so it widens up to this where matches are sparse. */
export const WIDEST_WINDOW = 16_384

/** The most matches that a collector is given at once. */
export const BATCH_CAPACITY = 2 * WINDOW

/** For two clauses' matches in a window while they are merged, on top of the few that a batch already holds. */
const ROOM = 2 * WIDEST_WINDOW + WINDOW

/** Matches in rising order of document. Handing them over in bulk keeps calls out of the innermost loops. */
export class Batch {
  readonly docs = new Int32Array(ROOM)
  /** Floats, held in doubles so that a sum is rounded only once. */
  readonly scores = new Float64Array(ROOM)
  count = 0

  /** Merges the other's matches with its own from `start` on, and empties it. Of two scores it keeps the sum or the best. */
  absorb(start: number, other: Batch, keepsBest: boolean): void {
    const { docs, scores } = this
    const { docs: otherDocs, scores: otherScores } = other
    const end = this.count + other.count
    let own = this.count - 1
    let to = end
    for (let entry = other.count - 1; entry >= 0; entry--) {
      const doc = otherDocs[entry]
      let score = otherScores[entry]
      for (; own >= start && docs[own] > doc; own--) {
        docs[--to] = docs[own]
        scores[to] = scores[own]
      }
      if (own >= start && docs[own] === doc) score = keepsBest ? Math.max(score, scores[own--]) : score + scores[own--]
      docs[--to] = doc
      scores[to] = score
    }
    // Each document that both had has left a gap.
    if (to > own + 1) {
      docs.copyWithin(own + 1, to, end)
      scores.copyWithin(own + 1, to, end)
    }
    this.count = own + 1 + end - to
    other.count = 0
  }

  /** Of the matches from `start` on, keeps those that score more than `floor`. */
  keepAbove(start: number, floor: number): void {
    const { docs, scores, count } = this
    let kept = start
    for (let entry = start; entry < count; entry++) {
      const score = scores[entry]
      docs[kept] = docs[entry]
      scores[kept] = score
      kept += +(score > floor)
    }
    this.count = kept
  }
}

export const batches = new Pool(() => new Batch())
