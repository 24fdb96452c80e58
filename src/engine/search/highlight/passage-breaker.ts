import { type Boundaries, sentences, words } from './boundaries.js'

export interface Range {
  readonly start: number
  readonly end: number
}

/** Chooses the stretch of one value to show around a match. It is asked about matches in their order. */
export interface PassageBreaker {
  /** The passage starts before `offset` and ends after `inside`. Both are about the middle of the match. */
  around(offset: number, inside: number): Range
}

export function wholeValue(text: string): PassageBreaker {
  return { around: () => ({ start: 0, end: text.length }) }
}

export function singleUnit(boundaries: Boundaries): PassageBreaker {
  return {
    around: (offset, inside) => ({ start: boundaries.before(Math.max(1, offset)), end: boundaries.after(inside) }),
  }
}

/** As many whole sentences as fit in `size`. A sentence that is too long by itself is cut between words. */
export class SizedSentences implements PassageBreaker {
  private readonly sentences: Boundaries
  private words: Boundaries | undefined
  /** The sentences that the last passage came from, and where in them it ended. */
  private windowEnd = 0
  private lastEnd = 0

  constructor(
    private readonly text: string,
    private readonly size: number,
  ) {
    this.sentences = sentences(text)
  }

  around(offset: number): Range {
    if (offset === 0) return { start: 0, end: 0 }
    let start = this.lastEnd
    if (offset >= this.windowEnd) {
      start = this.sentences.before(offset)
      this.windowEnd = this.endOfWindow(start, Math.max(offset, start + this.size))
    }
    let end = this.windowEnd
    if (end - start > this.size) {
      this.words ??= words(this.text)
      if (offset - this.size > start) start = Math.max(start, this.words.before(offset - this.size))
      const wanted = Math.max(offset, start + this.size)
      if (wanted < end) end = Math.min(end, this.words.after(wanted))
    }
    this.lastEnd = end
    return { start, end }
  }

  private endOfWindow(start: number, wanted: number): number {
    if (wanted >= this.text.length) return this.text.length
    const fitting = this.sentences.before(wanted + 1)
    return fitting > start ? fitting : this.sentences.after(wanted)
  }
}
