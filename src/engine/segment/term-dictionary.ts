import { ByteStrings, type ByteStringsData } from '../bytes/byte-strings.js'
import { DEAD, type TermAutomaton, TermTrie, type TermVisitor } from './term-trie.js'

export { DEAD, type TermAutomaton }

/** The terms of one field in byte order. A term's place in that order is its ordinal. */
export class TermDictionary {
  readonly strings: ByteStrings
  readonly size: number
  /** Built by the first search that needs it. */
  private trie: TermTrie | undefined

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

  /** Visits, in order, the terms that the automaton accepts. */
  intersect(automaton: TermAutomaton, visit: TermVisitor): void {
    this.trie ??= new TermTrie(this.strings)
    this.trie.intersect(automaton, visit)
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
