import { illegalArgument } from '../../errors.js'
import type { JsonReader } from '../../json/reader.js'
import type { Json, JsonObject, Scalar } from '../../json/value.js'
import { MAX_TERM_BYTES, type TermsSchema } from '../../segment/field-schema.js'
import type { ParsedDocument } from '../../segment/parsed-document.js'
import type { MappingContext } from '../context.js'
import type { DateFormat } from '../date/format.js'
import type { DocumentValue } from '../document/document-value.js'
import type { Field } from '../field.js'
import type { ParameterTable, ValuesOf } from '../parameters.js'

/** A field, and how its values are read back from `_source`. */
export interface FieldValues {
  readonly field: Field
  /** What a value of `_source` was indexed as, in the form that replies show. `undefined` if it was not. */
  fetch(value: Scalar | null, dateFormat?: DateFormat): Scalar | undefined
  /** For a type that indexes a value less precisely than it stores it: what `fields` shows of what `fetch` gave. */
  rounded?(value: Scalar): Scalar
  /** Set where a string is never indexed, though `fetch` can read one. */
  readonly refusesStrings?: boolean
  /**
   * For a type whose values are arrays or objects: what `fields` shows of all that `_source` has under its name. What
   * was not indexed is added to `ignored`.
   */
  wholeFetcher?(format: string | undefined): (json: Json, ignored: Json[]) => Json[]
}

/** Takes what a field's multi-fields are to index. The weight is a completion's. */
export type PassOn = (text: string, weight?: number) => void

/** A field, and what it does with a document's values. */
export interface ValueMapper extends FieldValues {
  /** Whether a value that `index` throws on is only noted in `_ignored`. */
  readonly ignoresMalformed: boolean
  /** Whether an object in place of a value is only noted there too. */
  readonly ignoresObjects?: boolean
  /** Parameters to show whether they were given or not. */
  readonly shown?: JsonObject
  /** The name of the field that this one only stands for. */
  readonly aliasOf?: string
  /** Further fields that `index` fills with the same values, and that a mapping does not show. */
  readonly subFields?: readonly FieldValues[]
  /** For a type under which any name is a field. A document may also reach those by dotted names. */
  subField?(key: string): FieldValues
  indexUnder?(key: string, reader: JsonReader, into: ParsedDocument): void
  index(value: DocumentValue, into: ParsedDocument): void
  /**
   * For a type whose values are arrays or objects: it is called in place of `index`, and reads whatever comes. It may
   * return parameters that the value has settled, which are then added to the field's mapping.
   */
  indexWhole?(reader: JsonReader, into: ParsedDocument, passOn?: PassOn): JsonObject | undefined
}

/** One `type` of a mapping. */
export interface FieldType<Table extends ParameterTable = ParameterTable> {
  /** In the order in which they are shown. */
  readonly parameters: Table
  create(name: string, values: ValuesOf<Table>, context: MappingContext): ValueMapper
}

export function storageOf(values: { index: boolean; doc_values: boolean; store: boolean }) {
  return { indexed: values.index, docValues: values.doc_values, stored: values.store }
}

/** Whether a field's values are written down at all. One that is only stored can still be found by `exists`. */
export function keepsValues({ indexed, docValues, stored }: Field): boolean {
  return indexed || docValues || stored
}

/** For a field in which each value is one term, with no frequencies and no lengths. */
export function wholeValueSchema(name: string, ordinals: boolean): TermsSchema {
  return { name, analyzer: undefined, detail: 'docs', norms: false, ordinals, positionGap: 0 }
}

export function markIgnored(name: string, into: ParsedDocument): void {
  into.ignored ??= []
  if (!into.ignored.includes(name)) into.ignored.push(name)
}

export function checkTermLength(name: string, length: number): void {
  if (length <= MAX_TERM_BYTES) return
  throw illegalArgument(
    `Document contains at least one immense term in field="${name}" (whose UTF8 encoding is longer than the max ` +
      `length ${MAX_TERM_BYTES}): it has ${length} bytes. Set [ignore_above], or map the field as text.`,
  )
}

export function checkNoFormat({ name, type }: Field, format: string | undefined): void {
  if (format !== undefined) throw illegalArgument(`Field [${name}] of type [${type}] doesn't support formats.`)
}
