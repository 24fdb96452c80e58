import type { Analyzer } from '../analysis/analyzer.js'
import type { Json, Numeric, Scalar } from '../json/value.js'
import type { TermsSchema, VectorSchema } from '../segment/field-schema.js'
import type { DateFormat } from './date/format.js'

/** A mapped field, as searching sees it. `kind` says how its values lie in a segment. */
export type Field =
  | TextField
  | KeywordField
  | NumberField
  | DateField
  | BooleanField
  | BytesField
  | CompletionField
  | PointField
  | VectorField

interface MappedField {
  /** The full dotted path, which is also the field's name in a segment. */
  readonly name: string
  /** The mapping's `type`. */
  readonly type: string
  /** The mapping's `index` and `doc_values`. Values reach the segment when either is on. */
  readonly indexed: boolean
  readonly docValues: boolean
  readonly stored: boolean
}

export interface TextField extends MappedField {
  readonly kind: 'text'
  readonly schema: TermsSchema
  readonly analyzer: Analyzer
  readonly searchAnalyzer: Analyzer
  readonly quoteAnalyzer: Analyzer
  /** For `search_as_you_type`: its subfields of two words, three words and so on, and the one with their prefixes. */
  readonly shingles?: readonly TextField[]
  readonly prefixes?: TextField
}

export interface KeywordField extends MappedField {
  readonly kind: 'keyword'
  readonly schema: TermsSchema
  /** Gives the whole text as one token, normalized if the field has a normalizer. */
  readonly analyzer: Analyzer
  /** The same, unless the field splits queries on whitespace. */
  readonly searchAnalyzer: Analyzer
  /** Whether it is one key of a flattened object. */
  readonly isKeyed?: boolean
}

/** An IP address or binary value. Its terms are hex digits, which sort as the bytes do, and are never shown. */
export interface BytesField extends MappedField {
  readonly kind: 'bytes'
  readonly schema: TermsSchema
  toTerm(text: string): string
  toText(term: string): string
}

/** Its own terms are the readings of its inputs, each whole. */
export interface CompletionField extends MappedField {
  readonly kind: 'completion'
  readonly schema: TermsSchema
  /** A second field, for the suggester. `completion-terms.ts` says what its terms are. */
  readonly completions: TermsSchema
  /** What the completions of a typed text begin with. */
  readings(text: string): string[]
}

/** Bounds as a range query gives them. An absent one is open. */
export interface RangeBounds {
  readonly lower?: Scalar
  readonly upper?: Scalar
  readonly includeLower: boolean
  readonly includeUpper: boolean
}

/** Both ends are included, and are values as the column holds them. An open end is infinite. */
export interface NumericRange {
  readonly min: Numeric
  readonly max: Numeric
}

/** Kept as a numeric column. A `float` is held as its exact double. */
export interface NumberField extends MappedField {
  readonly kind: 'number'
  readonly integral: boolean
  /** The column's value that equals a query's, or `undefined` if none can, as with 1.5 on an integer. */
  term(value: Scalar): Numeric | undefined
  /** `undefined` when no value can lie inside the bounds. */
  range(bounds: RangeBounds): NumericRange | undefined
}

export interface DateContext {
  /** The value of `now`, fixed for a whole request. */
  readonly now: number
  /** A query's own `format` and `time_zone`. */
  readonly format?: string
  readonly timeZone?: string
}

/** Kept as a numeric column of epoch milliseconds. */
export interface DateField extends MappedField {
  readonly kind: 'date'
  readonly format: DateFormat
  /** For `date_nanos`: a second column, of epoch nanoseconds, for queries and sorting. Aggregations do without. */
  readonly nanosColumn?: string
  /** Bounds may hold date math, and are rounded as Elasticsearch rounds them. The range is of `nanosColumn`, if any. */
  range(bounds: RangeBounds, context: DateContext): NumericRange | undefined
}

/** Kept twice: as the terms `T` and `F`, which score like keywords, and as a numeric column of 1 and 0. */
export interface BooleanField extends MappedField {
  readonly kind: 'boolean'
  readonly schema: TermsSchema
  term(value: Scalar): boolean
}

/** Kept as a numeric column, which `geo/point-column.ts` reads. */
export interface PointField extends MappedField {
  readonly kind: 'point'
}

export interface VectorField extends MappedField {
  readonly kind: 'vector'
  /** Absent until the mapping, or the first document, has given the dimensions. */
  readonly vectors: VectorSchema | undefined
  /** Decodes a query's vector, and checks that it suits the field. */
  readVector(json: Json): Float32Array
}
