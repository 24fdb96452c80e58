import { lowestBit } from '../../bytes/bitset.js'
import { Batch, WINDOW } from './batch.js'
import { Pool } from './pool.js'

/** What the clauses of a disjunction have given each document of one window. A slot is a document's offset in it. */
export class WindowScores {
  readonly sums = new Float64Array(WINDOW)
  readonly bests = new Float64Array(WINDOW)
  readonly matchCounts = new Int32Array(WINDOW)
  /** Takes one clause's matches at a time. */
  readonly scratch = new Batch()
  /** The slots in use, rising, as `listSlots` left them. */
  readonly slots = new Int32Array(WINDOW)
  private readonly used = new Int32Array(WINDOW / 32)

  /** Takes in the scratch batch, and empties it. */
  absorbScratch(from: number): void {
    const { used, sums, bests, matchCounts } = this
    const { docs, scores, count } = this.scratch
    for (let entry = 0; entry < count; entry++) {
      const slot = docs[entry] - from
      if (used[slot >> 5] & (1 << slot)) {
        this.add(slot, scores[entry])
        continue
      }
      used[slot >> 5] |= 1 << slot
      sums[slot] = bests[slot] = scores[entry]
      matchCounts[slot] = 1
    }
    this.scratch.count = 0
  }

  /** For a slot that is in use. */
  add(slot: number, score: number): void {
    this.sums[slot] += score
    if (score > this.bests[slot]) this.bests[slot] = score
    this.matchCounts[slot]++
  }

  /** Fills `slots`, returns how many there are, and frees them all for the next window. */
  listSlots(): number {
    const { used, slots } = this
    let count = 0
    for (let word = 0; word < used.length; word++) {
      for (let bits = used[word]; bits !== 0; bits &= bits - 1) slots[count++] = (word << 5) + lowestBit(bits)
      used[word] = 0
    }
    return count
  }
}

export const windowScores = new Pool(() => new WindowScores())
