import { ByteStringTable, hashBytes } from '../bytes/byte-string-table.js'
import { ByteStrings } from '../bytes/byte-strings.js'
import { runAtOnce, type Sliced } from '../tasks/slices.js'
import type { IdKey } from './document-table.js'

/** The filter has from 8 to 16 bits an id, and so lets through a few in a hundred of the ids that are absent. */
const IDS_PER_WORD = 4
/** How many ids are hashed between two chances to pause. */
const STRIDE = 1 << 13

/**
 * Finds documents by id. Each write looks for its id in every segment, and all but one lack it.
 *
 * Most ids rise as documents are made: counters, and ids that begin with a time. An id past the greatest one here is
 * absent, so while ids rise they need no hashing, and they are not hashed until a lookup needs it.
 */
export class IdTable {
  /** Set by each lookup that needs the hashes. */
  wasSearched = false
  private hashed: HashedIds | undefined
  private greatest = -1

  constructor(readonly ids = new ByteStrings()) {
    for (let doc = 0; doc < ids.count; doc++) this.noteGreatest(doc)
  }

  /** The last document with that id, or -1. Nested objects have the empty id, and are never found. */
  find(key: IdKey): number {
    if (key.length === 0 || this.isPastGreatest(key.bytes, 0, key.length)) return -1
    this.wasSearched = true
    return (this.hashed ?? runAtOnce(this.hashAll())).find(key)
  }

  /** Returns the document's number. */
  append(bytes: Uint8Array, start: number, end: number): number {
    const doc = this.ids.push(bytes, start, end)
    this.noteGreatest(doc)
    this.hashed?.add(doc)
    return doc
  }

  /** Spares the first lookup the wait. Nothing may be appended meanwhile. */
  *hashAll(): Sliced<HashedIds> {
    const hashed = new HashedIds(this.ids)
    for (let doc = 0; doc < this.ids.count; ) {
      doc = hashed.addSome(doc, Math.min(doc + STRIDE, this.ids.count))
      yield
    }
    this.hashed = hashed
    return hashed
  }

  private noteGreatest(doc: number): void {
    const { bytes, offsets } = this.ids
    if (this.isPastGreatest(bytes, offsets[doc], offsets[doc + 1])) this.greatest = doc
  }

  /** A longer id counts as greater, so that numbers are in their own order. */
  private isPastGreatest(bytes: Uint8Array, start: number, end: number): boolean {
    const { ids, greatest } = this
    if (greatest < 0) return true
    const order = ids.offsets[greatest + 1] - ids.offsets[greatest] - (end - start)
    return (order || ids.compare(greatest, bytes, start, end)) < 0
  }
}

/** A Bloom filter turns most absent ids away with one word of a small array, where the table is a trip to main memory. */
class HashedIds {
  private readonly table: ByteStringTable
  private filter: Int32Array

  constructor(private readonly ids: ByteStrings) {
    this.table = new ByteStringTable(ids)
    this.filter = filterFor(ids.count)
  }

  find({ bytes, length, hash }: IdKey): number {
    const bits = bitsOf(hash)
    return (this.filter[hash & (this.filter.length - 1)] & bits) === bits ? this.table.find(bytes, 0, length, hash) : -1
  }

  /** Documents are added in order. */
  add(doc: number): void {
    if (doc >= this.filter.length * IDS_PER_WORD) {
      this.filter = filterFor(doc + 1)
      for (let earlier = 0; earlier < doc; earlier++) this.addToFilter(earlier)
    }
    this.table.enter(doc, this.addToFilter(doc))
  }

  addSome(from: number, to: number): number {
    for (let doc = from; doc < to; doc++) this.add(doc)
    return to
  }

  /** Returns the id's hash. */
  private addToFilter(doc: number): number {
    const { bytes, offsets } = this.ids
    const hash = hashBytes(bytes, offsets[doc], offsets[doc + 1])
    this.filter[hash & (this.filter.length - 1)] |= bitsOf(hash)
    return hash
  }
}

function filterFor(capacity: number): Int32Array {
  return new Int32Array(2 ** Math.ceil(Math.log2(Math.max(16, capacity / IDS_PER_WORD))))
}

/** The hash's low bits choose the word, so these are drawn from a mix of all. A shift counts only its five lowest bits. */
function bitsOf(hash: number): number {
  const mixed = Math.imul(hash, 0x9e3779b1)
  return (1 << (mixed >>> 27)) | (1 << (mixed >>> 22)) | (1 << (mixed >>> 17))
}
