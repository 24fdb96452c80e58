import { illegalArgument } from '../../errors.js'
import type { JsonReader } from '../../json/reader.js'
import type { Json, JsonObject, Scalar } from '../../json/value.js'
import { MAX_TERM_BYTES } from '../../segment/field-schema.js'
import type { ParsedDocument } from '../../segment/parsed-document.js'
import type { MappingContext } from '../context.js'
import type { DocumentValue } from '../document/document-value.js'
import type { Field } from '../field.js'
import type { ParameterTable, ValuesOf } from '../parameters.js'

/** A field, and what it does with a document's values. */
export interface ValueMapper {
  readonly field: Field
  /** Whether a value that `index` throws on is only noted in `_ignored`. */
  readonly ignoresMalformed: boolean
  /** Parameters to show whether they were given or not. */
  readonly shown?: JsonObject
  index(value: DocumentValue, into: ParsedDocument): void
  /**
   * For a type whose values are arrays or objects: it is called in place of `index`, and reads whatever comes. It may
   * return parameters that the value has settled, which are then added to the field's mapping. `passOn`
   * takes what the field's multi-fields are to index, if it has any.
   */
  indexWhole?(reader: JsonReader, into: ParsedDocument, passOn?: (text: string) => void): JsonObject | undefined
  /** What a value of `_source` was indexed as, in the form that replies show. `undefined` if it was not. */
  fetch(value: Scalar | null): Scalar | undefined
  /** For a type with `indexWhole`: what `fields` shows of all that `_source` has under the field's name. */
  wholeFetcher?(format: string | undefined): (json: Json) => Json[]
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
