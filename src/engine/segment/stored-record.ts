import { ByteReader } from '../bytes/byte-reader.js'
import type { ByteWriter } from '../bytes/byte-writer.js'
import type { Numeric } from '../json/value.js'

/** A document as it arrives. Its source is the bytes from `start` to `end`. */
export interface DocumentInput {
  readonly id: string
  readonly routing?: string
  readonly bytes: Buffer
  readonly start: number
  readonly end: number
}

/** A document as it is kept. */
export interface StoredDocument {
  readonly id: string
  readonly seqNo: number
  readonly version: Numeric
  readonly routing: string | undefined
  /** The fields that had a value which was not indexed. */
  readonly ignored: readonly string[] | undefined
  /** The bytes received. */
  readonly source: Buffer
}

interface Extras {
  readonly routing?: string
  readonly ignored?: readonly string[]
}

/** A record is the sequence number, the version, the rare extras as sized JSON, and the source. */
export function writeRecord(
  output: ByteWriter,
  input: DocumentInput,
  seqNo: number,
  version: Numeric,
  ignored: readonly string[] | undefined,
): void {
  output.writeVarint(seqNo)
  output.writeVarlong(version)
  if (input.routing === undefined && ignored === undefined) output.writeVarint(0)
  else output.writeSized(Buffer.from(JSON.stringify({ routing: input.routing, ignored } satisfies Extras)))
  output.writeBytes(input.bytes, input.start, input.end)
}

export function readRecord(id: string, record: Buffer): StoredDocument {
  const reader = new ByteReader(record)
  const seqNo = reader.readVarint()
  const version = reader.readVarlong()
  const extrasLength = reader.readVarint()
  const sourceStart = reader.position + extrasLength
  const extras: Extras = extrasLength === 0 ? {} : JSON.parse(record.toString('utf8', reader.position, sourceStart))
  return { id, seqNo, version, routing: extras.routing, ignored: extras.ignored, source: record.subarray(sourceStart) }
}
