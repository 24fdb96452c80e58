/** A set of small integers, one bit each. Bits past the end of `words` are clear. */
export class Bitset {
  constructor(readonly words: Int32Array) {}

  static withCapacity(size: number): Bitset {
    return new Bitset(new Int32Array((size + 31) >>> 5))
  }

  get capacity(): number {
    return this.words.length * 32
  }

  has(member: number): boolean {
    const word = member >>> 5
    return word < this.words.length && (this.words[word] & (1 << member)) !== 0
  }

  /** The member must be below `capacity`. */
  add(member: number): void {
    this.words[member >>> 5] |= 1 << member
  }

  /** The first member from `start` on, or -1. */
  nextFrom(start: number): number {
    const { words } = this
    let word = start >>> 5
    if (word >= words.length) return -1
    let bits = words[word] & (-1 << start)
    while (bits === 0) {
      if (++word === words.length) return -1
      bits = words[word]
    }
    return (word << 5) + lowestBit(bits)
  }

  /** The last member before `end`, or -1. */
  lastBefore(end: number): number {
    const last = Math.min(end, this.capacity) - 1
    for (let word = last >> 5, mask = -1 >>> (31 - (last & 31)); word >= 0; word--, mask = -1) {
      if (this.words[word] & mask) return (word << 5) + 31 - Math.clz32(this.words[word] & mask)
    }
    return -1
  }

  count(): number {
    let total = 0
    for (let word = 0; word < this.words.length; word++) total += countBits(this.words[word])
    return total
  }

  /** A copy with room for at least `size` members. */
  copy(size = 0): Bitset {
    const copy = Bitset.withCapacity(Math.max(size, this.capacity))
    copy.words.set(this.words)
    return copy
  }
}

/** The place of the lowest set bit of a word that is not 0. */
export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word)
}

export function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555)
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333)
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24
}
