import { lowestBit } from '../../bytes/bitset.js'
import { DEAD } from '../../segment/term-dictionary.js'

export const MAX_EDITS = 2

const BAND = 2 * MAX_EDITS + 1
const BAND_MASK = (1 << BAND) - 1
const NO_CHARACTER = -1

/** Every state is below this. */
export const BANDS_LIMIT = 2 ** (5 * BAND)

/**
 * After `depth` characters of a term, at most two edits can have used `depth - 2` to `depth + 2` characters of the word.
 * Those five places are five bits, with bit 2 for exactly `depth`. A state holds such a band for 0, 1 and 2 edits, and two
 * more for a swap that is half done. So a step is a few shifts, however long the word: a match or a substitution keeps
 * its bit, an inserted character moves it down, and a character left out moves it up.
 */
export class EditBands {
  readonly start: number
  /** The word's characters, with room on both sides so that the band never runs off the end. */
  private readonly padded: Int32Array
  readonly length: number

  constructor(
    word: string,
    private readonly maxEdits: number,
    private readonly prefixLength: number,
    private readonly transpositions: boolean,
  ) {
    const characters = Array.from(word, (character) => character.codePointAt(0) as number)
    this.length = characters.length
    this.prefixLength = Math.min(prefixLength, this.length)
    this.padded = new Int32Array(this.length + 3 * BAND).fill(NO_CHARACTER)
    this.padded.set(characters, MAX_EDITS)
    this.start = this.settle(1 << MAX_EDITS, 0, 0, 0, 0, 0)
  }

  step(state: number, codePoint: number, depth: number): number {
    const { padded } = this
    if (depth < this.prefixLength) return padded[depth + MAX_EDITS] === codePoint ? this.start : DEAD

    // Bit n is set if the character is the one that the word has next at place n of the band.
    let equal = 0
    for (let bit = 0; bit <= BAND; bit++) if (padded[depth + bit] === codePoint) equal |= 1 << bit
    const none = state & BAND_MASK
    const one = (state >> BAND) & BAND_MASK
    const two = (state >> (2 * BAND)) & BAND_MASK
    const swapAfterNone = (state >> (3 * BAND)) & BAND_MASK
    const swapAfterOne = (state >> (4 * BAND)) & BAND_MASK

    // A swap begins on the word's next character but one, and ends on the one that it passed over.
    const swapBegins = this.transpositions ? equal >> 1 : 0
    const swapEnds = (equal << 1) | (depth > MAX_EDITS && padded[depth - 1] === codePoint ? 1 : 0)
    return this.settle(
      none & equal,
      (one & equal) | none | (none >> 1) | (swapAfterNone & swapEnds),
      (two & equal) | one | (one >> 1) | (swapAfterOne & swapEnds),
      none & swapBegins,
      one & swapBegins,
      depth + 1,
    )
  }

  /** With no edit to spare, a term can go on only as the word does from one of the places in the band. */
  nextCharacters(state: number, depth: number): number {
    const spentBand = this.maxEdits * BAND
    if ((state & ((1 << spentBand) - 1)) !== 0) return -1
    const swaps = ((state >> (3 * BAND)) | (state >> (4 * BAND))) & BAND_MASK
    // Bit 0 stands for the place before the band, where a swap may end.
    let characters = 0
    for (let places = (((state >> spentBand) & BAND_MASK) << 1) | swaps; places !== 0; places &= places - 1) {
      characters |= 1 << this.padded[Math.max(0, depth + lowestBit(places) - 1)]
    }
    return characters
  }

  distance(state: number, length: number): number {
    const bit = this.length - length + MAX_EDITS
    if (length < this.prefixLength || bit < 0 || bit >= BAND) return Infinity
    for (let edits = 0; edits <= MAX_EDITS; edits++) if (state & (1 << (edits * BAND + bit))) return edits
    return Infinity
  }

  /** Adds what leaving characters out can reach, and drops the places past the word's end and the edits not allowed. */
  private settle(
    none: number,
    one: number,
    two: number,
    swapAfterNone: number,
    swapAfterOne: number,
    depth: number,
  ): number {
    const inWord = (1 << Math.min(BAND, this.length - depth + MAX_EDITS + 1)) - 1
    const withOne = one | (none << 1)
    let state = none & inWord
    if (this.maxEdits >= 1) state |= ((withOne & inWord) << BAND) | (swapAfterNone << (3 * BAND))
    if (this.maxEdits >= 2) state |= (((two | (withOne << 1)) & inWord) << (2 * BAND)) | (swapAfterOne << (4 * BAND))
    return state === 0 ? DEAD : state
  }
}
