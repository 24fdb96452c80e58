import type { Bitset } from '../../bytes/bitset.js'
import type { Batch } from './batch.js'

export { NO_MORE_DOCS } from '../../segment/postings-format.js'

/**
 * A cursor over a query's matches in one segment, deleted documents included. It only moves forward: each call is for
 * documents no earlier than those of the call before.
 *
 * `probe` and `score` are all that a scorer must have. The rest do the same work in bulk, or allow work to be skipped.
 */
export abstract class Scorer {
  /** There are no more matches than this. It also decides which clause leads a conjunction. */
  abstract readonly maxCount: number
  /** There are no fewer matches than this. */
  minCount = 0
  /** Documents that score no more than this are of no interest: they may be left out, or scored too low. */
  protected floor = -1

  /**
   * Returns `target` if that document matches. Otherwise returns a later number, such that no match lies between:
   * the next match if that is cheap to find, or just `target + 1`. `NO_MORE_DOCS` means that there are none left.
   */
  abstract probe(target: number): number

  /** The score of the document that `probe` has just confirmed, as a float. */
  abstract score(): number

  /** About how many documents `fill` must look at in the whole segment, with the floor as it is. */
  candidateCount(): number {
    return this.maxCount
  }

  /** No document from `from` up to `to` scores more than this. */
  bound(_from: number, _to: number): number {
    return Infinity
  }

  /** A score that at least `count` matches reach, not counting the deleted. It is 0 unless a better one is cheap to find. */
  assuredScore(_count: number, _deleted: Bitset | undefined): number {
    return 0
  }

  raiseFloor(floor: number): void {
    this.floor = floor
  }

  /** Appends the matches from `from` up to `to`, at most a window. Returns where to go on from, as `probe` does. */
  fill(batch: Batch, from: number, to: number): number {
    let target = from
    while (target < to) {
      const next = this.probe(target)
      if (next !== target) {
        target = next
        continue
      }
      batch.docs[batch.count] = target++
      batch.scores[batch.count++] = this.score()
    }
    return target
  }

  /** Of the batch's entries from `start` on, keeps those that match, and adds this scorer's score to theirs. */
  retain(batch: Batch, start: number): void {
    const { docs, scores, count } = batch
    let kept = start
    for (let entry = start, next = 0; entry < count; entry++) {
      const doc = docs[entry]
      if (doc < next) continue
      next = this.probe(doc)
      if (next !== doc) continue
      docs[kept] = doc
      scores[kept++] = scores[entry] + this.score()
    }
    batch.count = kept
  }

  /**
   * Adds this scorer's score to those of the batch's entries, from `start` on, that match. It is known to have no match
   * before `next`, and returns where that now ends.
   */
  addScores({ docs, scores, count }: Batch, start: number, next: number): number {
    let candidate = next
    for (let entry = start; entry < count; entry++) {
      const doc = docs[entry]
      if (candidate <= doc) candidate = this.probe(doc)
      if (candidate === doc) scores[entry] += this.score()
    }
    return candidate
  }
}

/** Gives all its matches one score. */
export abstract class ConstantScorer extends Scorer {
  constructor(protected readonly constant: number) {
    super()
  }

  score(): number {
    return this.constant
  }

  override bound(): number {
    return this.constant
  }
}
