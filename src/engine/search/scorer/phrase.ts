import { NO_NORM } from '../../segment/norms.js'
import type { Bm25 } from './bm25.js'
import type { PhraseMatcher } from './phrase-matcher.js'
import type { TermCursor } from './postings-union.js'
import { Scorer } from './scorer.js'

/** Finds the documents that have all the words, rarest word first, and reads positions only for those. */
export class PhraseScorer extends Scorer {
  readonly maxCount: number
  private readonly rarestFirst: TermCursor[]
  private doc = -1
  private frequency = 0

  constructor(
    private readonly slots: readonly TermCursor[],
    private readonly matcher: PhraseMatcher,
    private readonly norms: Uint8Array | undefined,
    private readonly bm25: Bm25,
  ) {
    super()
    this.rarestFirst = slots.toSorted((left, right) => left.docFreq - right.docFreq)
    this.maxCount = this.rarestFirst[0].docFreq
  }

  probe(target: number): number {
    for (const slot of this.rarestFirst) {
      const next = slot.seek(target)
      if (next !== target) return next
    }
    if (this.doc !== target) {
      this.doc = target
      this.frequency = this.canPassFloor() ? this.countOccurrences() : 0
    }
    return this.frequency > 0 ? target : target + 1
  }

  score(): number {
    return this.scoreOf(this.frequency)
  }

  override bound(): number {
    return this.bm25.weight
  }

  /** Each occurrence moves one slot on, so there are no more of them than the slots have positions. */
  private canPassFloor(): boolean {
    if (this.floor < 0) return true
    let most = this.slots[0].freq()
    for (let place = 1; place < this.slots.length && this.matcher.slop > 0; place++) most += this.slots[place].freq()
    return this.scoreOf(most) > this.floor
  }

  private countOccurrences(): number {
    for (let place = 0; place < this.slots.length; place++) {
      const positions = this.matcher.positionsOf(place)
      positions.length = 0
      this.slots[place].readPositions(positions)
    }
    return this.matcher.frequency()
  }

  private scoreOf(frequency: number): number {
    return this.bm25.score(frequency, this.norms ? this.norms[this.doc] : NO_NORM)
  }
}
