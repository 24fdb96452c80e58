import type { Converter } from '../mapping/converters.js'
import type { FieldProfile } from '../mapping/field-profile.js'

/** Why a record cannot become a document. */
export interface Problem {
  readonly field?: string
  readonly reason: string
}

export interface SourceRecord {
  /** Where it starts, from 1. */
  readonly line: number
  /** As the file has it. */
  readonly text: string
  readonly problem?: Problem
}

export interface PreparedDocument {
  /** One line. */
  readonly json: string
  readonly id: string | undefined
  readonly routing: string | undefined
}

/** How values are to be written, once the index's mapping is known. */
export interface Plan {
  readonly idField: string | undefined
  typeOf(field: FieldProfile): string | undefined
  converterOf(field: FieldProfile): Converter | undefined
  readonly points: readonly {
    readonly name: string
    readonly parts: readonly { readonly field: FieldProfile; readonly convert: Converter }[]
  }[]
}

/** One format's view of one file. The file is read twice: to learn its fields, and then to load it. */
export interface RecordReader<Item extends SourceRecord = SourceRecord> {
  /** Such as "CSV, separated by semicolons". */
  readonly description: string
  /** Undefined for JSON, and empty for a workbook. */
  readonly delimiter: string | undefined
  /** What goes above its records, to make a file of some of them. */
  readonly heading: string
  readonly fields: FieldProfile
  /** In batches, which spares an `await` for each record. */
  records(): AsyncIterable<readonly Item[]>
  /** Adds a record to `fields`, unless it has a problem. */
  profile(record: Item): Problem | undefined
  /** Once all is profiled: whether the file came out of an index, so that its values must go back as they are. */
  isVerbatim(): boolean
  /** Once all is profiled: what the user should know. */
  notes(): string[]
  preparer(plan: Plan): (record: Item) => PreparedDocument | Problem
}

export function wrongValue(field: FieldProfile, value: unknown, plan: Plan): Problem {
  return { field: field.path, reason: `"${String(value).slice(0, 80)}" is not a value of type ${plan.typeOf(field)}` }
}
