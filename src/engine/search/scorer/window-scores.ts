import { lowestBit } from '../../bytes/bitset.js'
import { Batch, WIDEST_WINDOW } from './batch.js'
import { Pool } from './pool.js'

/**
 * What the clauses of a disjunction have given the documents of one window. Each document that any has matched gets an
 * entry, in the order met, so that a wide window with few matches stays in the processor's cache.
 */
export class WindowScores {
  /** Takes one clause's matches at a time. */
  readonly scratch = new Batch()
  readonly docs = new Int32Array(WIDEST_WINDOW)
  readonly sums = new Float64Array(WIDEST_WINDOW)
  readonly bests = new Float64Array(WIDEST_WINDOW)
  readonly matchCounts = new Int32Array(WIDEST_WINDOW)
  /** The entries in order of document, as `sortEntries` left them. */
  readonly order = new Int32Array(WIDEST_WINDOW)
  private count = 0
  /** The first clause's matches are in order and distinct, so they are marked in the next two only if others come. */
  private markedCount = 0
  /** By a document's offset in the window: whether it has an entry, and which. */
  private readonly used = new Int32Array(WIDEST_WINDOW / 32)
  private readonly entries = new Uint16Array(WIDEST_WINDOW)

  /** Takes in the scratch batch, and empties it. */
  absorbScratch(from: number): void {
    const { used, entries, scratch } = this
    const { docs, scores, count } = scratch
    scratch.count = 0
    if (this.count === 0) {
      for (let place = 0; place < count; place++) this.open(docs[place], scores[place])
      return
    }
    if (count === 0) return
    for (let entry = this.markedCount; entry < this.count; entry++) this.mark(this.docs[entry] - from, entry)
    for (let place = 0; place < count; place++) {
      const offset = docs[place] - from
      if (used[offset >> 5] & (1 << offset)) this.add(entries[offset], scores[place])
      else this.mark(offset, this.open(docs[place], scores[place]))
    }
    this.markedCount = this.count
  }

  add(entry: number, score: number): void {
    this.sums[entry] += score
    if (score > this.bests[entry]) this.bests[entry] = score
    this.matchCounts[entry]++
  }

  /** Fills `order`, returns how many entries there are, and frees them all for the next window. */
  sortEntries(): number {
    const { used, entries, order, count, markedCount } = this
    this.count = this.markedCount = 0
    if (markedCount === 0) for (let entry = 0; entry < count; entry++) order[entry] = entry
    for (let word = 0, place = 0; place < markedCount; word++) {
      for (let bits = used[word]; bits !== 0; bits &= bits - 1) order[place++] = entries[(word << 5) + lowestBit(bits)]
      used[word] = 0
    }
    return count
  }

  private open(doc: number, score: number): number {
    const entry = this.count++
    this.docs[entry] = doc
    this.sums[entry] = this.bests[entry] = score
    this.matchCounts[entry] = 1
    return entry
  }

  private mark(offset: number, entry: number): void {
    this.used[offset >> 5] |= 1 << offset
    this.entries[offset] = entry
  }
}

export const windowScores = new Pool(() => new WindowScores())
