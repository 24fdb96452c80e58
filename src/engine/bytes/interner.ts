import { ByteStringTable } from './byte-string-table.js'
import { ByteStrings } from './byte-strings.js'

/** A line of the cache is four words: a string of up to 11 bytes, its length plus one in the twelfth, and its number. */
const LINE_BITS = 15
const KEY_BYTES = 12
/** Clearing the cache's memory takes about as long as this many lookups without it. */
const WORTH_A_CACHE = 1 << 12

/** For each length, which bits of the three words belong to the string. */
const KEY_MASKS = new Int32Array(
  Uint8Array.from({ length: 16 * KEY_BYTES }, (_, place) => (place % 16 < place >> 4 ? 0xff : 0)).buffer,
)

/**
 * Numbers distinct strings from 0 up, in the order met. Most words of a text are short and common, and a cache finds
 * those with no loop over their bytes and one trip to memory, where the table takes three of each.
 */
export class Interner {
  readonly strings = new ByteStrings()
  private readonly table = new ByteStringTable(this.strings)
  private lines: Int32Array | undefined
  private lookups = 0
  private source: Uint8Array | undefined
  private view: DataView | undefined

  intern(bytes: Uint8Array, start: number, end: number): number {
    const { lines } = this
    const length = end - start
    if (!lines || length >= KEY_BYTES || start + KEY_BYTES > bytes.length) {
      if (!lines && ++this.lookups === WORTH_A_CACHE) this.lines = new Int32Array(4 << LINE_BITS)
      return this.table.intern(bytes, start, end)
    }
    const view = this.viewOf(bytes)
    const first = view.getInt32(start, true) & KEY_MASKS[4 * length]
    const second = view.getInt32(start + 4, true) & KEY_MASKS[4 * length + 1]
    const third = (view.getInt32(start + 8, true) & KEY_MASKS[4 * length + 2]) | ((length + 1) << 24)
    const mixed = Math.imul(first, 0x9e3779b1) ^ Math.imul(second, 0x85ebca6b) ^ Math.imul(third, 0xc2b2ae35)
    const line = (mixed >>> (32 - LINE_BITS)) << 2
    if (((lines[line] ^ first) | (lines[line + 1] ^ second) | (lines[line + 2] ^ third)) !== 0) {
      lines[line + 3] = this.table.intern(bytes, start, end)
      lines[line] = first
      lines[line + 1] = second
      lines[line + 2] = third
    }
    return lines[line + 3]
  }

  private viewOf(bytes: Uint8Array): DataView {
    if (bytes !== this.source || !this.view) {
      this.source = bytes
      this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    }
    return this.view
  }
}
