import type { ByteStrings } from './byte-strings.js'

/** A slot holds an entry's number plus one in its low bits, and the top of its hash above them. 0 is an empty slot. */
const ENTRY_BITS = 25
const ENTRY_MASK = (1 << ENTRY_BITS) - 1

const MAX_TABLE_ENTRIES = ENTRY_MASK - 1

/** Differs between processes, so that no fixed set of keys collides everywhere. Tables are never stored. */
const SEED = (Math.random() * 2 ** 32) | 0

export function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = SEED
  for (let place = start; place < end; place++) hash = Math.imul(hash ^ bytes[place], 0x01000193)
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b)
  return hash ^ (hash >>> 13)
}

/** Finds entries of a {@link ByteStrings} by their bytes. Of equal entries, it finds the last. */
export class ByteStringTable {
  private slots: Int32Array

  /** It has room for the entries that `strings` has already, and knows none of them until they are entered. */
  constructor(readonly strings: ByteStrings) {
    this.slots = slotsFor(strings.count)
  }

  /** Returns the entry's number, or -1. `hash` is from {@link hashBytes}. */
  find(bytes: Uint8Array, start: number, end: number, hash: number): number {
    return (this.slots[this.slotFor(this.slots, bytes, start, end, hash)] & ENTRY_MASK) - 1
  }

  /** Makes an entry of `strings` known. Entries come in order. */
  enter(entry: number, hash: number): void {
    const { bytes, offsets } = this.strings
    this.fill(this.slotFor(this.slots, bytes, offsets[entry], offsets[entry + 1], hash), entry, hash)
  }

  /** Returns the number of the entry with these bytes, adding it if need be. */
  intern(bytes: Uint8Array, start: number, end: number): number {
    const hash = hashBytes(bytes, start, end)
    const slot = this.slotFor(this.slots, bytes, start, end, hash)
    const found = this.slots[slot]
    return found === 0 ? this.fill(slot, this.strings.push(bytes, start, end), hash) : (found & ENTRY_MASK) - 1
  }

  private fill(slot: number, entry: number, hash: number): number {
    if (entry >= MAX_TABLE_ENTRIES) throw new RangeError('Too many distinct strings for one table')
    this.slots[slot] = (hash & ~ENTRY_MASK) | (entry + 1)
    if (entry * 2 >= this.slots.length) this.slots = this.rebuilt(entry + 1)
    return entry
  }

  /** The slot that holds these bytes, or else the empty one where they belong. */
  private slotFor(slots: Int32Array, bytes: Uint8Array, start: number, end: number, hash: number): number {
    const mask = slots.length - 1
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const found = slots[slot]
      if (found === 0) return slot
      const sameHash = ((found ^ hash) & ~ENTRY_MASK) === 0
      if (sameHash && this.strings.compare((found & ENTRY_MASK) - 1, bytes, start, end) === 0) return slot
    }
  }

  private rebuilt(count: number): Int32Array {
    const { bytes, offsets } = this.strings
    const slots = slotsFor(count)
    for (let entry = 0; entry < count; entry++) {
      const hash = hashBytes(bytes, offsets[entry], offsets[entry + 1])
      slots[this.slotFor(slots, bytes, offsets[entry], offsets[entry + 1], hash)] = (hash & ~ENTRY_MASK) | (entry + 1)
    }
    return slots
  }
}

function slotsFor(count: number): Int32Array {
  return new Int32Array(Math.max(16, 2 ** Math.ceil(Math.log2(count * 2 + 1))))
}
