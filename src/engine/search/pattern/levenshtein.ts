import { DEAD, type TermAutomaton } from '../../segment/term-dictionary.js'
import { BANDS_LIMIT, EditBands } from './edit-bands.js'

const UNKNOWN = -2
const ASCII = 128

/**
 * Accepts the terms within two edits, or fewer, of a word. It numbers the states that it meets and remembers their
 * steps, since a walk through a dictionary takes the same few thousands of times.
 */
export class LevenshteinAutomaton implements TermAutomaton {
  readonly start: number
  readonly length: number
  private readonly bands: EditBands
  /** Each ASCII character of the word has a column of `steps`. All others step alike, and share column 0. */
  private readonly columns = new Array<number>(ASCII).fill(0)
  private width = 1
  private readonly numbers = new Map<number, number>()
  /** By state. */
  private readonly bits: number[] = []
  private readonly hopeful: number[] = []
  private readonly steps: number[] = []

  /** @param prefixLength How many characters at the start must match exactly. */
  constructor(
    word: string,
    private readonly maxEdits: number,
    prefixLength: number,
    transpositions: boolean,
  ) {
    this.bands = new EditBands(word, maxEdits, prefixLength, transpositions)
    this.length = this.bands.length
    for (let place = 0; place < word.length; place++) {
      if (word.charCodeAt(place) < ASCII) this.columns[word.charCodeAt(place)] ||= this.width++
    }
    this.start = this.numberOf(this.bands.start, 0)
  }

  step(state: number, codePoint: number, depth: number): number {
    if (codePoint >= ASCII) return this.workOut(state, codePoint, depth)
    const cell = state * this.width + this.columns[codePoint]
    if (this.steps[cell] === UNKNOWN) this.steps[cell] = this.workOut(state, codePoint, depth)
    return this.steps[cell]
  }

  nextCharacters(state: number): number {
    return this.hopeful[state]
  }

  accepts(state: number, length: number): boolean {
    return this.distance(state, length) <= this.maxEdits
  }

  /** The fewest edits that turn the word into a term of this length that led to this state. */
  distance(state: number, length: number): number {
    return this.bands.distance(this.bits[state], length)
  }

  private workOut(state: number, codePoint: number, depth: number): number {
    const bits = this.bands.step(this.bits[state], codePoint, depth)
    return bits === DEAD ? DEAD : this.numberOf(bits, depth + 1)
  }

  private numberOf(bits: number, depth: number): number {
    const key = depth * BANDS_LIMIT + bits
    const known = this.numbers.get(key)
    if (known !== undefined) return known
    this.numbers.set(key, this.bits.length)
    this.hopeful.push(this.bands.nextCharacters(bits, depth))
    for (let column = 0; column < this.width; column++) this.steps.push(UNKNOWN)
    return this.bits.push(bits) - 1
  }
}
