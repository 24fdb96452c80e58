import { ByteStringTable, hashBytes } from '../bytes/byte-string-table.js'
import { ByteStrings } from '../bytes/byte-strings.js'
import type { IdKey } from './document-table.js'

/** The filter has from 8 to 16 bits an id, and so lets through a few in a hundred of the ids that are absent. */
const IDS_PER_WORD = 4

/**
 * Finds documents by id. Each write looks for its id in every segment, and all but one lack it. A Bloom filter says so
 * from one word of a small array, where the hash table would cost a trip to main memory.
 */
export class IdTable {
  private readonly table: ByteStringTable
  private filter: Int32Array

  /** With `expectedCount`, it never has to stop and grow. */
  constructor(
    readonly ids = new ByteStrings(),
    expectedCount = ids.count,
  ) {
    this.table = new ByteStringTable(ids, expectedCount)
    this.filter = this.filterFor(expectedCount)
  }

  /** The last document with that id, or -1. Nested objects have the empty id, and are never found. */
  find({ bytes, length, hash }: IdKey): number {
    const bits = bitsOf(hash)
    if ((this.filter[hash & (this.filter.length - 1)] & bits) !== bits || length === 0) return -1
    return this.table.find(bytes, 0, length, hash)
  }

  /** Returns the document's number. */
  append(bytes: Uint8Array, start: number, end: number, hash: number): number {
    const doc = this.table.append(bytes, start, end, hash)
    if (doc >= this.filter.length * IDS_PER_WORD) this.filter = this.filterFor(doc + 1)
    else this.filter[hash & (this.filter.length - 1)] |= bitsOf(hash)
    return doc
  }

  private filterFor(capacity: number): Int32Array {
    const filter = new Int32Array(2 ** Math.ceil(Math.log2(Math.max(16, capacity / IDS_PER_WORD))))
    const { count, bytes, offsets } = this.ids
    for (let doc = 0; doc < count; doc++) {
      const hash = hashBytes(bytes, offsets[doc], offsets[doc + 1])
      filter[hash & (filter.length - 1)] |= bitsOf(hash)
    }
    return filter
  }
}

/** The hash's low bits choose the word, so these are drawn from a mix of all. A shift counts only its five lowest bits. */
function bitsOf(hash: number): number {
  const mixed = Math.imul(hash, 0x9e3779b1)
  return (1 << (mixed >>> 27)) | (1 << (mixed >>> 22)) | (1 << (mixed >>> 17))
}
