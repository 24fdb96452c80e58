import { IntList } from '../../bytes/lists.js'

/** One place in a phrase. Any of its terms can fill it. */
export interface PhraseSlot {
  /** Its position in the phrase. A removed stop word leaves a gap. */
  readonly offset: number
  readonly terms: readonly string[]
}

/** Walks the positions that one slot has in a document. */
class SlotCursor {
  readonly positions = new IntList()
  /** The slots, this one among them, that can be filled by the same word, and so must not stand on the same one. */
  rivals: SlotCursor[] = []
  index = 0
  /** Where the phrase would begin if this slot were in its exact place. */
  start = 0

  constructor(readonly offset: number) {}

  moveTo(index: number): boolean {
    if (index >= this.positions.length) return false
    this.index = index
    this.start = this.positions.items[index] - this.offset
    return true
  }

  isBefore(other: SlotCursor): boolean {
    return this.start < other.start || (this.start === other.start && this.offset < other.offset)
  }

  collision(): SlotCursor | undefined {
    return this.rivals.find((rival) => rival !== this && rival.start + rival.offset === this.start + this.offset)
  }
}

/**
 * Counts a phrase's occurrences in one document, from the positions of its slots.
 *
 * With slop, an occurrence counts 1 / (1 + d), where d is how far apart the slots' `start`s lie. In "b x a" the phrase
 * "a b" has starts 2 and -1, so d is 3. As in Lucene the search is greedy: it always moves the slot that is furthest
 * behind, and counts each local best once.
 */
export class PhraseMatcher {
  private readonly cursors: SlotCursor[]
  private readonly rivalsShareSomeTerms: boolean
  /** The greatest `start` so far. */
  private end = 0

  constructor(
    slots: readonly PhraseSlot[],
    readonly slop: number,
  ) {
    this.cursors = slots.map(({ offset }) => new SlotCursor(offset))
    if (slop > 0) this.findRivals(slots)
    this.rivalsShareSomeTerms = slots.some(
      ({ terms }, place) => terms.length > 1 && this.cursors[place].rivals.length > 1,
    )
  }

  /** Fill each slot's list, in rising order and with at least one position, before asking for the frequency. */
  positionsOf(slot: number): IntList {
    return this.cursors[slot].positions
  }

  frequency(): number {
    for (const cursor of this.cursors) cursor.moveTo(0)
    return this.slop === 0 ? this.exactFrequency() : this.sloppyFrequency()
  }

  private exactFrequency(): number {
    const { cursors } = this
    const lead = cursors[0]
    let frequency = 0
    do {
      let aligned = true
      for (let place = 1; place < cursors.length && aligned; place++) {
        const cursor = cursors[place]
        while (cursor.start < lead.start) if (!cursor.moveTo(cursor.index + 1)) return frequency
        aligned = cursor.start === lead.start
      }
      if (aligned) frequency++
    } while (lead.moveTo(lead.index + 1))
    return frequency
  }

  private sloppyFrequency(): number {
    if (!this.separateRivals()) return 0
    this.end = Math.max(...this.cursors.map((cursor) => cursor.start))
    let frequency = 0
    for (let more = true; more; ) {
      const trailing = this.first(undefined)
      const limit = this.first(trailing).start
      let distance = this.end - trailing.start
      for (;;) {
        more = this.advance(trailing) && this.resolveCollisions(trailing)
        if (!more || trailing.start > limit) break
        distance = Math.min(distance, this.end - trailing.start)
      }
      if (distance <= this.slop) frequency = Math.fround(frequency + Math.fround(1 / (1 + distance)))
    }
    return frequency
  }

  private first(except: SlotCursor | undefined): SlotCursor {
    let first = this.cursors[this.cursors[0] === except ? 1 : 0]
    for (const cursor of this.cursors) if (cursor !== except && cursor.isBefore(first)) first = cursor
    return first
  }

  private advance(cursor: SlotCursor): boolean {
    if (!cursor.moveTo(cursor.index + 1)) return false
    this.end = Math.max(this.end, cursor.start)
    return true
  }

  private resolveCollisions(moved: SlotCursor): boolean {
    let cursor = moved
    for (let rival = cursor.collision(); rival; rival = cursor.collision()) {
      if (!cursor.isBefore(rival)) cursor = rival
      if (!this.advance(cursor)) return false
    }
    return true
  }

  /** Puts slots that want the same word on different occurrences of it. Returns false if there are too few. */
  private separateRivals(): boolean {
    if (!this.rivalsShareSomeTerms)
      return this.cursors.every((cursor) => cursor.moveTo(Math.max(0, cursor.rivals.indexOf(cursor))))
    for (const cursor of this.cursors) {
      for (let rival = cursor.collision(); rival; rival = cursor.collision()) {
        if (!this.advance(cursor.isBefore(rival) ? cursor : rival)) return false
      }
    }
    return true
  }

  private findRivals(slots: readonly PhraseSlot[]): void {
    const firstWithTerm = new Map<string, SlotCursor>()
    slots.forEach(({ terms }, place) => {
      const cursor = this.cursors[place]
      cursor.rivals = [cursor]
      for (const term of terms) {
        const earlier = firstWithTerm.get(term) ?? cursor
        firstWithTerm.set(term, earlier)
        if (earlier.rivals === cursor.rivals) continue
        const joined = [...earlier.rivals, ...cursor.rivals].sort((left, right) => left.offset - right.offset)
        for (const rival of joined) rival.rivals = joined
      }
    })
  }
}
