import { ByteReader } from '../bytes/byte-reader.js'
import { ByteWriter } from '../bytes/byte-writer.js'
import type { Numeric } from '../json/value.js'
import type { IdKey } from '../segment/document-table.js'
import { type DocumentInput, readRecord, type StoredDocument, writeRecord } from '../segment/stored-record.js'

const PUT = 1
const DELETE = 2
const METADATA = 3
/** One huge document should not leave its size allocated for good. */
const KEPT_CAPACITY = 1 << 20

export type LogEntry =
  | { readonly kind: 'put'; readonly document: StoredDocument }
  | { readonly kind: 'delete'; readonly id: string; readonly seqNo: number; readonly version: Numeric }
  | { readonly kind: 'metadata'; readonly json: string }

/** Encodes one log entry at a time: a byte for its kind, then its content. */
export class LogEntryWriter {
  output = new ByteWriter()
  /** After `put`, where the document's record begins. It runs to the end of the entry. */
  recordStart = 0

  put(key: IdKey, input: DocumentInput, seqNo: number, version: Numeric, ignored: readonly string[] | undefined): void {
    this.start(PUT)
    this.output.writeSized(key.bytes, 0, key.length)
    this.recordStart = this.output.length
    writeRecord(this.output, input, seqNo, version, ignored)
  }

  delete(key: IdKey, seqNo: number, version: Numeric): void {
    this.start(DELETE)
    this.output.writeSized(key.bytes, 0, key.length)
    this.output.writeVarint(seqNo)
    this.output.writeVarlong(version)
  }

  metadata(json: string): void {
    this.start(METADATA)
    this.output.writeText(json)
  }

  private start(kind: number): void {
    if (this.output.bytes.length > KEPT_CAPACITY) this.output = new ByteWriter()
    this.output.length = 0
    this.output.writeByte(kind)
  }
}

export function readLogEntry(entry: Buffer): LogEntry {
  const reader = new ByteReader(entry)
  const kind = reader.readByte()
  if (kind === METADATA) return { kind: 'metadata', json: reader.readRest().toString() }
  if (kind !== PUT && kind !== DELETE) throw new Error(`The log has an entry of the unknown kind [${kind}]`)
  const id = reader.readSized().toString()
  if (kind === PUT) return { kind: 'put', document: readRecord(id, reader.readRest()) }
  return { kind: 'delete', id, seqNo: reader.readVarint(), version: reader.readVarlong() }
}
