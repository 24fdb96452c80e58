import { UsageError } from '../../protocol/errors.js'
import { isRecord } from '../../protocol/json.js'
import type { FieldMapping } from '../../protocol/replies.js'
import type { GeoPoint, OneOrMany, Scalar, Vector } from '../../protocol/schema.js'
import { createField, type Field, type FieldDefinitions, type NoFields } from './field-type.js'

interface LeafOptions<Children> {
  /** Multi-fields: the same value, indexed in other ways as `name.other`. */
  fields?: Children
  copy_to?: OneOrMany<string>
  index?: boolean
  store?: boolean
  meta?: Readonly<Record<string, string>>
}

interface ColumnOptions<Children, Value> extends LeafOptions<Children> {
  doc_values?: boolean
  null_value?: Value
  ignore_malformed?: boolean
}

interface TextOptions<Children> extends LeafOptions<Children> {
  analyzer?: string
  search_analyzer?: string
  search_quote_analyzer?: string
  norms?: boolean
  index_options?: 'docs' | 'freqs' | 'positions' | 'offsets'
  term_vector?: 'no' | 'yes' | `with_${'positions' | 'offsets' | 'positions_offsets'}`
  position_increment_gap?: number
  similarity?: string
}

interface KeywordOptions<Children> extends Omit<ColumnOptions<Children, string>, 'ignore_malformed'> {
  ignore_above?: number
  normalizer?: string
  norms?: boolean
  index_options?: 'docs' | 'freqs'
  eager_global_ordinals?: boolean
  similarity?: string
  split_queries_on_whitespace?: boolean
}

interface NumberOptions<Children> extends ColumnOptions<Children, number | bigint> {
  coerce?: boolean
}

interface DateOptions<Children> extends ColumnOptions<Children, string> {
  format?: string
  locale?: string
}

interface ObjectOptions {
  dynamic?: boolean | 'strict'
  enabled?: boolean
}

interface VectorOptions {
  dims: number
  similarity?: 'cosine' | 'dot_product' | 'l2_norm' | 'max_inner_product'
  element_type?: 'float' | 'byte' | 'bit'
  index?: boolean
  index_options?: { type: string; m?: number; ef_construction?: number }
}

interface CompletionOptions {
  analyzer?: string
  search_analyzer?: string
  preserve_separators?: boolean
  preserve_position_increments?: boolean
  max_input_length?: number
}

type Completion = OneOrMany<string | { input: OneOrMany<string>; weight?: number }>

function numberField<Type extends string>(type: Type) {
  return <Children extends FieldDefinitions = NoFields>(
    options?: NumberOptions<Children>,
  ): Field<Type, number, number, Children> => leaf(type, options)
}

function dateField<Type extends string>(type: Type) {
  return <Children extends FieldDefinitions = NoFields>(
    options?: DateOptions<Children>,
  ): Field<Type, string, string | Date, Children> => leaf(type, options)
}

function objectField<Type extends string>(type: Type) {
  return <Children extends FieldDefinitions>(
    properties: Children,
    options?: ObjectOptions,
  ): Field<Type, unknown, unknown, Children> => leaf(type, { ...options, properties })
}

function leaf<Result>(type: string, options?: object): Result {
  if (options !== undefined && !isRecord(options)) {
    throw new UsageError(`The options of a ${type} field are an object, with the names that Elasticsearch gives them.`)
  }
  return createField({ type, ...options })
}

/** Builds the fields of `defineIndex`. Options have Elasticsearch's names and defaults. */
export const field = {
  text: <Children extends FieldDefinitions = NoFields>(
    options?: TextOptions<Children>,
  ): Field<'text', string, string, Children> => leaf('text', options),

  /** `field.keyword<'new' | 'used'>()` allows those values alone. With multi-fields, use `.as<'new' | 'used'>()`. */
  keyword: <Value extends string = string, Children extends FieldDefinitions = NoFields>(
    options?: KeywordOptions<Children>,
  ): Field<'keyword', Value, Value, Children> => leaf('keyword', options),

  /** Typed as a number, which is exact up to 2^53. For larger values, use `bigint`. */
  long: numberField('long'),

  /** A `long` in its exact form: every value is read as a bigint. */
  bigint: <Children extends FieldDefinitions = NoFields>(
    options?: NumberOptions<Children>,
  ): Field<'long', bigint, bigint | number, Children> =>
    createField({ type: 'long', ...options } as FieldMapping, true),

  integer: numberField('integer'),
  short: numberField('short'),
  byte: numberField('byte'),
  double: numberField('double'),
  float: numberField('float'),
  halfFloat: numberField('half_float'),

  scaledFloat: <Children extends FieldDefinitions = NoFields>(
    options: NumberOptions<Children> & { scaling_factor: number },
  ): Field<'scaled_float', number, number, Children> => leaf('scaled_float', options),

  boolean: <Children extends FieldDefinitions = NoFields>(
    options?: ColumnOptions<Children, boolean>,
  ): Field<'boolean', boolean, boolean, Children> => leaf('boolean', options),

  /** Takes a string or a `Date`, and gives back the string that was stored. */
  date: dateField('date'),
  dateNanos: dateField('date_nanos'),

  ip: <Children extends FieldDefinitions = NoFields>(
    options?: ColumnOptions<Children, string>,
  ): Field<'ip', string, string, Children> => leaf('ip', options),

  /** Documents hold `{ lat, lon }`; for another spelling, use `.as()`. */
  geoPoint: (
    options?: Omit<ColumnOptions<never, GeoPoint>, 'fields'>,
  ): Field<'geo_point', { lat: number; lon: number }> => leaf('geo_point', options),

  /** Takes an array or a `Float32Array`, and gives back an array. */
  denseVector: (options: VectorOptions): Field<'dense_vector', number[], Vector> => leaf('dense_vector', options),

  /** Base64 text. */
  binary: (options?: { doc_values?: boolean; store?: boolean }): Field<'binary', string> => leaf('binary', options),

  /** An object whose keys are free. Each is searched as a keyword, under `dynamicField('name.key')`. */
  flattened: (
    options?: Omit<KeywordOptions<never>, 'fields'> & { depth_limit?: number },
  ): Field<'flattened', Record<string, unknown>> => leaf('flattened', options),

  completion: (options?: CompletionOptions): Field<'completion', Completion> => leaf('completion', options),

  searchAsYouType: (
    options?: Omit<TextOptions<never>, 'fields'> & { max_shingle_size?: 2 | 3 | 4 },
  ): Field<
    'search_as_you_type',
    string,
    string,
    Record<`_${2 | 3 | 4}gram` | '_index_prefix', Field<'text', string>>
  > => leaf('search_as_you_type', options),

  /** Another name for the field at `path`, for searches. Documents do not hold it. */
  alias: (path: string): Field<string, Scalar | Date, Scalar | Date, NoFields, 'virtual'> => leaf('alias', { path }),

  object: objectField('object'),
  /** Objects that are each matched whole, by a `nested` query. Add `.array()` for a list of them. */
  nested: objectField('nested'),

  /** Any other mapping, as it is: `field.raw({ type: 'rank_feature' }).as<number>()`. */
  raw: <const Mapping extends FieldMapping & { type: string }>(mapping: Mapping): Field<RawType<Mapping>, unknown> =>
    createField(mapping),
}

/** A raw object has no known properties, so it must not be taken for one that has none. */
type RawType<Mapping extends { type: string }> = Mapping['type'] extends 'object' ? 'raw object' : Mapping['type']
