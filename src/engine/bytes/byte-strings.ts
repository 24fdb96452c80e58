import { ByteWriter } from './byte-writer.js'
import { IntList } from './lists.js'
import { decodeUtf8, toBuffer } from './utf8.js'

/** Strings laid end to end. Entry `n` runs from `offsets[n]` to `offsets[n + 1]`. */
export type ByteStringsData = {
  readonly bytes: Uint8Array
  readonly offsets: Int32Array
}

/** A list of UTF-8 strings in two arrays, with no object per string. */
export class ByteStrings {
  private readonly content = new ByteWriter(64)
  private readonly bounds = new IntList()

  constructor(data?: ByteStringsData) {
    if (data) this.adopt(data)
    else this.bounds.push(0)
  }

  get count(): number {
    return this.bounds.length - 1
  }

  get bytes(): Buffer {
    return this.content.bytes
  }

  get offsets(): Int32Array {
    return this.bounds.items
  }

  /** Returns the new entry's number. */
  push(bytes: Uint8Array, start: number, end: number): number {
    this.content.writeBytes(bytes, start, end)
    this.bounds.push(this.content.length)
    return this.bounds.length - 2
  }

  clear(): void {
    this.content.length = 0
    this.bounds.length = 1
  }

  pushEntryOf(other: ByteStrings, entry: number): number {
    return this.push(other.bytes, other.offsets[entry], other.offsets[entry + 1])
  }

  text(entry: number): string {
    return decodeUtf8(this.bytes, this.offsets[entry], this.offsets[entry + 1])
  }

  /** Negative, zero or positive as the entry sorts before, with or after the given bytes. */
  compare(entry: number, other: Uint8Array, otherStart: number, otherEnd: number): number {
    const { bytes } = this.content
    const start = this.bounds.items[entry]
    const length = this.bounds.items[entry + 1] - start
    const shared = Math.min(length, otherEnd - otherStart)
    for (let place = 0; place < shared; place++) {
      const difference = bytes[start + place] - other[otherStart + place]
      if (difference !== 0) return difference
    }
    return length - (otherEnd - otherStart)
  }

  compareEntries(entry: number, other: ByteStrings, otherEntry: number): number {
    return this.compare(entry, other.bytes, other.offsets[otherEntry], other.offsets[otherEntry + 1])
  }

  toData(): ByteStringsData {
    return { bytes: this.content.copy(), offsets: this.bounds.copy() }
  }

  /** As `toData`, and from then on it reads the result, so that the strings are held once. Nothing may be added after. */
  seal(): ByteStringsData {
    const data = this.toData()
    this.adopt(data)
    return data
  }

  private adopt({ bytes, offsets }: ByteStringsData): void {
    this.content.bytes = toBuffer(bytes)
    this.content.length = bytes.length
    this.bounds.items = offsets as Int32Array<ArrayBuffer>
    this.bounds.length = offsets.length
  }
}
