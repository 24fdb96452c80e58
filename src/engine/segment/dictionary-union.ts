import type { ByteStrings } from '../bytes/byte-strings.js'
import type { TermDictionary } from './term-dictionary.js'

/** Walks the terms of several dictionaries in one order, meeting each distinct term once. */
export class DictionaryUnion {
  /** The first `holderCount` are the dictionaries that have the current term, in the order given. */
  readonly holders: Int32Array
  holderCount = 0
  /** For each holder, the current term's ordinal in it. */
  readonly ordinals: Int32Array
  private readonly strings: ByteStrings[]

  constructor(private readonly dictionaries: readonly TermDictionary[]) {
    this.holders = new Int32Array(dictionaries.length)
    this.ordinals = new Int32Array(dictionaries.length)
    this.strings = dictionaries.map((dictionary) => dictionary.strings)
  }

  /** Moves to the next term, and returns whether there is one. */
  next(): boolean {
    const { holders, ordinals, strings } = this
    for (let place = 0; place < this.holderCount; place++) ordinals[holders[place]]++
    let count = 0
    for (let candidate = 0; candidate < strings.length; candidate++) {
      if (ordinals[candidate] === this.dictionaries[candidate].size) continue
      const least = holders[0]
      const order =
        count === 0 ? 0 : strings[candidate].compareEntries(ordinals[candidate], strings[least], ordinals[least])
      if (order < 0) count = 0
      if (order <= 0) holders[count++] = candidate
    }
    this.holderCount = count
    return count > 0
  }
}
