import { ByteStrings, type ByteStringsData } from '../bytes/byte-strings.js'
import type { RecordBytes } from '../store/storage.js'
import type { DocumentTable, IdKey } from './document-table.js'
import { IdTable } from './id-table.js'
import { InvertedField, type InvertedFieldData } from './inverted-field.js'
import { KeyedFields } from './keyed-fields.js'
import { NumericColumn, type NumericColumnData } from './numeric-column.js'
import { readRecord, type StoredDocument } from './stored-record.js'
import { VectorColumn, type VectorColumnData } from './vector/vector-column.js'

/** All of a segment but its records: plain typed arrays, which are stored and loaded as they are. */
export type SegmentData = {
  /** Nested objects count as documents. `nestedCount` says how many of them are. */
  readonly docCount: number
  readonly nestedCount: number
  readonly ids: ByteStringsData
  /** Document `n` has the record from `recordOffsets[n]` to `recordOffsets[n + 1]`. */
  readonly recordOffsets: Int32Array
  readonly inverted: readonly InvertedFieldData[]
  readonly numeric: readonly NumericColumnData[]
  readonly vectors: readonly VectorColumnData[]
}

/** A batch of documents, numbered from 0 in the order written, and indexed. It never changes. */
export class Segment implements DocumentTable {
  readonly docCount: number
  readonly ids: ByteStrings
  /** The size of its records, postings and vectors, by which merges are planned. */
  readonly byteSize: number
  private readonly invertedFields: Map<string, InvertedField>
  private readonly keyedFields: KeyedFields
  private readonly numericColumns: Map<string, NumericColumn>
  private readonly vectorColumns: Map<string, VectorColumn>
  private holders = 1

  /** Whoever makes a segment holds it, and must release it. */
  constructor(
    readonly name: string,
    readonly data: SegmentData,
    public records: RecordBytes,
    private knownIds?: IdTable,
  ) {
    this.docCount = data.docCount
    this.ids = new ByteStrings(data.ids)
    this.invertedFields = new Map(data.inverted.map((field) => [field.name, new InvertedField(field)]))
    this.keyedFields = new KeyedFields(this.invertedFields.values(), data.docCount)
    this.numericColumns = new Map(data.numeric.map((column) => [column.name, new NumericColumn(column)]))
    this.vectorColumns = new Map(data.vectors.map((column) => [column.name, new VectorColumn(column)]))
    const arrays = [
      ...data.inverted.map(({ postings }) => postings.bytes),
      ...data.vectors.map(({ vectors }) => vectors),
    ]
    this.byteSize = arrays.reduce((sum, array) => sum + array.byteLength, records.length)
  }

  get idTable(): IdTable {
    this.knownIds ??= new IdTable(this.ids)
    return this.knownIds
  }

  /** `undefined` when no document here has the field. */
  inverted(field: string): InvertedField | undefined {
    return this.invertedFields.get(field) ?? this.keyedFields.find(field)
  }

  /** `undefined` when no document here has the field. */
  numeric(field: string): NumericColumn | undefined {
    return this.numericColumns.get(field)
  }

  /** `undefined` when no document here has the field. */
  vectors(field: string): VectorColumn | undefined {
    return this.vectorColumns.get(field)
  }

  isNested(doc: number): boolean {
    return this.data.recordOffsets[doc] === this.data.recordOffsets[doc + 1]
  }

  find(key: IdKey): number {
    return this.idTable.find(key)
  }

  document(doc: number): StoredDocument {
    const { recordOffsets } = this.data
    return readRecord(this.ids.text(doc), this.records.read(recordOffsets[doc], recordOffsets[doc + 1]))
  }

  retain(): void {
    this.holders++
  }

  /** The last holder's release closes the segment's file. */
  release(): void {
    if (--this.holders === 0) this.records.close()
  }
}
