import { IntList } from '../bytes/lists.js'
import { MemoryRecords } from '../store/memory-records.js'
import type { Sliced } from '../tasks/slices.js'
import type { Assistant } from './assistant.js'
import { BufferedField } from './buffered-field.js'
import { type DocumentTable, IdKey } from './document-table.js'
import type { TermsSchema, VectorSchema } from './field-schema.js'
import { IdTable } from './id-table.js'
import type { InvertedFieldData } from './inverted-field.js'
import { NumericColumnBuilder, type NumericColumnData, residualOf } from './numeric-column.js'
import type { ParsedDocument } from './parsed-document.js'
import { Segment } from './segment.js'
import { readRecord, type StoredDocument } from './stored-record.js'
import type { VectorColumnData } from './vector/vector-column.js'
import { VectorColumnBuilder } from './vector/vector-column-builder.js'

const NO_ID = new IdKey().set('')

/**
 * New documents, which can be fetched by id and not yet searched. Adding one only copies its values, field by field.
 * Analysis is left to the assistant, or else to `toSegment`, which runs over one field at a time and can pause.
 */
export class WriteBuffer implements DocumentTable {
  private readonly idTable = new IdTable()
  private readonly records = new MemoryRecords()
  private readonly recordOffsets = new IntList()
  private readonly strings = new Map<string, BufferedField>()
  private readonly numbers = new Map<string, NumericColumnBuilder>()
  private readonly vectors = new Map<string, VectorColumnBuilder>()
  private nestedCount = 0

  constructor(private readonly assistant?: Assistant) {
    this.recordOffsets.push(0)
  }

  get docCount(): number {
    return this.recordOffsets.length - 1
  }

  /** Takes the record from `start` to `end`, and returns the document's number. */
  add(key: IdKey, record: Uint8Array, start: number, end: number, parsed: ParsedDocument): number {
    if (parsed.nested) {
      for (const object of parsed.nested) this.add(NO_ID, record, 0, 0, object)
      this.nestedCount += parsed.nested.length
    }
    const doc = this.idTable.append(key.bytes, 0, key.length)
    this.records.append(record, start, end)
    this.recordOffsets.push(this.records.length)
    for (let slot = 0; slot < parsed.stringCount; slot++) {
      const field = this.stringField(parsed.stringFields[slot])
      field.add(doc, parsed.stringBytes[slot], parsed.stringStarts[slot], parsed.stringEnds[slot])
    }
    for (let slot = 0; slot < parsed.numberCount; slot++) {
      const value = parsed.numbers[slot]
      this.numberField(parsed.numberFields[slot]).add(doc, Number(value), residualOf(value))
    }
    if (parsed.vectors) for (const { field, vector } of parsed.vectors) this.vectorField(field).add(doc, vector)
    return doc
  }

  find(key: IdKey): number {
    return this.idTable.find(key)
  }

  document(doc: number): StoredDocument {
    const offsets = this.recordOffsets.items
    return readRecord(this.idTable.ids.text(doc), this.records.read(offsets[doc], offsets[doc + 1]))
  }

  isNested(doc: number): boolean {
    return this.recordOffsets.items[doc] === this.recordOffsets.items[doc + 1]
  }

  /** Documents keep their numbers. Nothing may be added once this has begun. */
  *toSegment(name: string): Sliced<Segment> {
    const { docCount, nestedCount } = this
    for (const field of this.strings.values()) field.seal(docCount)
    const numeric: NumericColumnData[] = []
    for (const column of this.numbers.values()) {
      numeric.push(column.finish(docCount))
      yield
    }
    const vectors: VectorColumnData[] = []
    for (const column of this.vectors.values()) vectors.push(yield* column.finish(this.assistant))
    const inverted: InvertedFieldData[] = []
    for (const field of this.strings.values()) inverted.push(yield* field.invert(docCount))
    const data = {
      docCount,
      nestedCount,
      ids: this.idTable.ids.seal(),
      recordOffsets: this.recordOffsets.copy(),
      inverted,
      numeric,
      vectors,
    }
    return new Segment(name, data, this.records, this.idTable)
  }

  /** For a buffer that will not become a segment. */
  release(): void {
    for (const field of this.strings.values()) field.discard()
  }

  private stringField(schema: TermsSchema): BufferedField {
    let field = this.strings.get(schema.name)
    if (!field) {
      field = new BufferedField(schema, this.assistant)
      this.strings.set(schema.name, field)
    }
    return field
  }

  private vectorField(schema: VectorSchema): VectorColumnBuilder {
    const column = this.vectors.get(schema.name) ?? new VectorColumnBuilder(schema)
    this.vectors.set(schema.name, column)
    return column
  }

  private numberField(name: string): NumericColumnBuilder {
    let column = this.numbers.get(name)
    if (!column) {
      column = new NumericColumnBuilder(name)
      this.numbers.set(name, column)
    }
    return column
  }
}
