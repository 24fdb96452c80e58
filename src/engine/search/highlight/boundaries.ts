import { endOfSentence, endOfWord, sentenceOrigin } from './break-rules.js'

/** Where the sentences or the words of one text begin and end. They are found as far as they are asked for. */
export class Boundaries {
  private readonly found: number[] = []

  /**
   * @param endOfUnit Gives the first boundary after one at `start`.
   * @param origin Gives the place to count from, when the first question is about `offset`.
   */
  constructor(
    private readonly text: string,
    private readonly endOfUnit: (text: string, start: number) => number,
    private readonly origin?: (text: string, offset: number) => number,
  ) {}

  /** The last boundary before `offset`, which is at least 1. */
  before(offset: number): number {
    return this.found[this.countUpTo(offset - 1) - 1]
  }

  /** The first boundary after `offset`, or the end of the text. */
  after(offset: number): number {
    return this.found[this.countUpTo(offset)] ?? this.text.length
  }

  private countUpTo(offset: number): number {
    const { found, text } = this
    if (found.length === 0) found.push(0, this.origin?.(text, offset) ?? 0)
    for (let last = found[found.length - 1]; last <= offset && last < text.length; ) {
      last = this.endOfUnit(text, last)
      found.push(last)
    }
    let count = found.length
    while (found[count - 1] > offset) count--
    return count
  }
}

export function sentences(text: string): Boundaries {
  return new Boundaries(text, endOfSentence, sentenceOrigin)
}

export function words(text: string): Boundaries {
  return new Boundaries(text, endOfWord)
}
