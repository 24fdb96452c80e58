import { hashBytes } from '../bytes/byte-string-table.js'
import { ByteWriter } from '../bytes/byte-writer.js'
import type { StoredDocument } from './stored-record.js'

/** An id, encoded and hashed once so that it can be looked for in many tables. One instance is set again and again. */
export class IdKey {
  private readonly encoded = new ByteWriter()
  private id: string | undefined
  hash = 0

  get bytes(): Buffer {
    return this.encoded.bytes
  }

  get length(): number {
    return this.encoded.length
  }

  set(id: string): this {
    if (id === this.id) return this
    this.id = id
    this.encoded.length = 0
    this.encoded.writeText(id)
    this.hash = hashBytes(this.bytes, 0, this.length)
    return this
  }
}

/** Documents by number and by id: what a write buffer and the segment made from it have in common. */
export interface DocumentTable {
  readonly docCount: number
  /** The last document with that id, deleted or not, or -1. */
  find(key: IdKey): number
  /** Only for a document that is not nested. */
  document(doc: number): StoredDocument
  /** Whether it is a nested object of the next document that is not one. It then has no id and no record. */
  isNested(doc: number): boolean
}

/** The first of a document's nested objects, or the document itself if it has none. */
export function blockStart(table: DocumentTable, doc: number): number {
  let start = doc
  while (start > 0 && table.isNested(start - 1)) start--
  return start
}
