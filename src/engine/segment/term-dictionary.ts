import { ByteStrings, type ByteStringsData } from '../bytes/byte-strings.js'

/** Reads a term one character at a time. States are integers from 0 up. */
export interface TermAutomaton {
  readonly start: number
  /** The state after the character at `depth`, or `DEAD` if no term that begins this way is accepted. */
  step(state: number, codePoint: number, depth: number): number
  accepts(state: number, length: number): boolean
  /** Spares calls of `step`: it gives `DEAD` for an ASCII character unless bit `character % 32` is set here. */
  nextCharacters?(state: number, depth: number): number
}

export const DEAD = -1

/** Lets the sorted list be walked as a trie. */
interface Branches {
  /** For each term, how many bytes it shares with the one before, times 256, plus the byte that comes next. */
  readonly forks: Int32Array
  /** For each term, the next that shares no more with its predecessor: all between lie deeper in the same branch. */
  readonly nextBranch: Int32Array
  readonly longest: number
}

/** The terms of one field in byte order. A term's place in that order is its ordinal. */
export class TermDictionary {
  readonly strings: ByteStrings
  readonly size: number
  private branches: Branches | undefined

  constructor(data: ByteStringsData) {
    this.strings = new ByteStrings(data)
    this.size = this.strings.count
  }

  term(ordinal: number): string {
    return this.strings.text(ordinal)
  }

  /** The term's ordinal, or -1. */
  find(term: Uint8Array): number {
    const ordinal = this.ceiling(term)
    return ordinal < this.size && this.strings.compare(ordinal, term, 0, term.length) === 0 ? ordinal : -1
  }

  /** The ordinal of the first term that is not before this one, or `size`. */
  ceiling(term: Uint8Array): number {
    let low = 0
    let high = this.size
    while (low < high) {
      const middle = (low + high) >>> 1
      if (this.strings.compare(middle, term, 0, term.length) < 0) low = middle + 1
      else high = middle
    }
    return low
  }

  /** The ordinals of the terms that begin with the prefix: the first, and the one after the last. */
  prefixRange(prefix: Uint8Array): [from: number, to: number] {
    // No byte of UTF-8 is 0xff, so this sorts after every term with the prefix and before all later ones.
    return [this.ceiling(prefix), this.ceiling(Buffer.concat([prefix, Uint8Array.of(0xff)]))]
  }

  /**
   * Visits, in order, the terms that the automaton accepts. A term takes up from the state reached for the prefix that
   * it shares with the one before, and a dead prefix is skipped with all its terms.
   */
  intersect(automaton: TermAutomaton, visit: (ordinal: number, state: number, length: number) => void): void {
    this.branches ??= findBranches(this.strings)
    const { forks, nextBranch, longest } = this.branches
    const { bytes, offsets } = this.strings
    // All three are indexed by how many bytes have been read.
    const states: number[] = new Array(longest + 1).fill(automaton.start)
    const depths: number[] = new Array(longest + 1).fill(0)
    const hopeful: number[] = new Array(longest + 1).fill(-1)

    for (let ordinal = 0; ordinal < this.size; ) {
      let read = forks[ordinal] >>> 8
      const first = forks[ordinal] & 0xff
      if (first < 0x80 && (hopeful[read] & (1 << first)) === 0) {
        ordinal = nextBranch[ordinal]
        continue
      }
      const start = offsets[ordinal]
      const length = offsets[ordinal + 1] - start
      while (read > 0 && isContinuation(bytes[start + read])) read--
      let state = states[read]
      let depth = depths[read]
      while (read < length && state !== DEAD) {
        const lead = bytes[start + read]
        const width = lead < 0x80 ? 1 : Math.clz32(~(lead << 24))
        state = automaton.step(state, width === 1 ? lead : decodeCodePoint(bytes, start + read, width), depth++)
        read += width
        states[read] = state
        depths[read] = depth
        if (state !== DEAD && automaton.nextCharacters) hopeful[read] = automaton.nextCharacters(state, depth)
      }
      if (state !== DEAD && automaton.accepts(state, depth)) visit(ordinal, state, depth)
      ordinal++
      if (state === DEAD) while (ordinal < this.size && forks[ordinal] >>> 8 >= read) ordinal = nextBranch[ordinal]
    }
  }
}

/** Whether the automaton accepts one term. */
export function acceptsTerm(automaton: TermAutomaton, term: string): boolean {
  let state = automaton.start
  let depth = 0
  for (const character of term) {
    state = automaton.step(state, character.codePointAt(0) as number, depth++)
    if (state === DEAD) return false
  }
  return automaton.accepts(state, depth)
}

function findBranches({ count, bytes, offsets }: ByteStrings): Branches {
  const forks = new Int32Array(count)
  let longest = 0
  for (let ordinal = 0; ordinal < count; ordinal++) {
    const start = offsets[ordinal]
    longest = Math.max(longest, offsets[ordinal + 1] - start)
    if (ordinal === 0) continue
    const previous = offsets[ordinal - 1]
    let length = 0
    while (previous + length < start && bytes[previous + length] === bytes[start + length]) length++
    forks[ordinal] = (length << 8) | bytes[start + length]
  }
  const nextBranch = new Int32Array(count)
  for (let ordinal = count - 1; ordinal >= 0; ordinal--) {
    let next = ordinal + 1
    while (next < count && forks[next] >>> 8 > forks[ordinal] >>> 8) next = nextBranch[next]
    nextBranch[ordinal] = next
  }
  return { forks, nextBranch, longest }
}

function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80
}

function decodeCodePoint(bytes: Uint8Array, start: number, width: number): number {
  let codePoint = bytes[start] & (0x7f >> width)
  for (let place = start + 1; place < start + width; place++) codePoint = (codePoint << 6) | (bytes[place] & 0x3f)
  return codePoint
}
