import type { DateType, Flat, KeywordType, Schema } from './schema.js'
import type { SortValue } from './search.js'
import type { Hits } from './search-result.js'

/** The aggregations that a search, or a bucket aggregation, asks for. */
export type AggregationsIn<Request> = 'aggs' extends keyof Request
  ? NonNullable<Request['aggs']>
  : 'aggregations' extends keyof Request
    ? NonNullable<Request['aggregations']>
    : Record<never, never>

/** These two only change which buckets their parent returns. */
type WithoutResult = { bucket_sort: unknown } | { bucket_selector: unknown }
/** These have no value in a bucket that lacks their input, as the first one does for a derivative. */
type WithGaps = { derivative: unknown } | { bucket_script: unknown }

/** `Path` is that of the nested field whose objects are being counted, if any. */
export type AggregationResults<
  Requests,
  Fields extends Schema,
  Source,
  Path extends string = '',
> = string extends keyof Requests
  ? Record<string, unknown>
  : {
      -readonly [Name in keyof Requests as Requests[Name] extends WithoutResult ? never : Name]:
        | Result<NonNullable<Requests[Name]>, Fields, Source, Path>
        | (Requests[Name] extends WithGaps ? undefined : never)
    }

type Result<Request, Fields extends Schema, Source, Path extends string> = Request extends unknown
  ? {
      [Kind in keyof Request]-?: ResultOfKind<
        Kind,
        NonNullable<Request[Kind]>,
        { doc_count: number } & AggregationResults<AggregationsIn<Request>, Fields, Source, PathIn<Request, Path>>,
        Fields,
        Hits<Request[Kind], Fields, Source, Path>
      >
    }[keyof Request] &
      (Request extends { meta: infer Meta } ? { meta: Meta } : unknown)
  : never

type PathIn<Request, Outer> = Request extends Record<'nested', infer Options> | Record<'reverse_nested', infer Options>
  ? Options extends { path: infer Path extends string }
    ? Path
    : ''
  : Outer

type ResultOfKind<Kind, Options, Bucket, Fields extends Schema, Top> = Kind extends keyof MetricResults
  ? MetricResults[Kind]
  : Kind extends keyof BucketResults<Options, Bucket, Fields, Top>
    ? BucketResults<Options, Bucket, Fields, Top>[Kind]
    : never

type Metric<Value> = {
  value: Value
  value_as_string?: string
}

type Stats = {
  count: number
  min: number | null
  max: number | null
  avg: number | null
  sum: number
} & Spelt<'min' | 'max' | 'avg' | 'sum'>

/** For a date field, or with a `format`. */
type Spelt<Name extends string> = { [Key in `${Name}_as_string`]?: string }

type Spread = `${'variance' | 'std_deviation'}${'' | '_population' | '_sampling'}` | 'sum_of_squares'
/** The spread of a sample of one value is the string `NaN`. */
type Spreads<Name extends string> = {
  [Key in Name]: number | null | (Key extends `${string}_sampling` ? 'NaN' : never)
}
type Deviation = `${'upper' | 'lower'}${'' | '_population' | '_sampling'}`

interface MetricResults {
  avg: Metric<number | null>
  min: Metric<number | null>
  max: Metric<number | null>
  weighted_avg: Metric<number | null>
  sum: Metric<number>
  value_count: { value: number }
  cardinality: { value: number }
  stats: Flat<Stats>
  extended_stats: Flat<Stats & Spreads<Spread> & Spelt<Spread> & { std_deviation_bounds: Spreads<Deviation> }>
  geo_bounds: { bounds?: Record<'top_left' | 'bottom_right', { lat: number; lon: number }> }
  bucket_script: Metric<number | null>
  cumulative_sum: Metric<number>
  derivative: Metric<number | null> & { normalized_value?: number | null }
  avg_bucket: Metric<number | null>
  sum_bucket: Metric<number>
  min_bucket: Metric<number | null> & { keys: string[] }
  max_bucket: Metric<number | null> & { keys: string[] }
}

interface BucketResults<Options, Bucket, Fields extends Schema, Top> {
  terms: TopTerms<TermKey<Options, Fields> & Bucket>
  multi_terms: TopTerms<{ key: SortValue[]; key_as_string: string } & Bucket>
  histogram: Buckets<Options, { key: number; key_as_string?: string }, Bucket>
  date_histogram: Buckets<Options, { key: number; key_as_string: string }, Bucket>
  range: Ranges<Options, Bucket>
  date_range: Ranges<Options, Bucket>
  geo_distance: Ranges<Options, Bucket>
  filter: Flat<Bucket>
  missing: Flat<Bucket>
  global: Flat<Bucket>
  nested: Flat<Bucket>
  reverse_nested: Flat<Bucket>
  filters: { buckets: FilterBuckets<Options, Flat<Bucket>> }
  composite: {
    after_key?: CompositeKey<Options, Fields>
    buckets: Flat<{ key: CompositeKey<Options, Fields> } & Bucket>[]
  }
  top_hits: { hits: Top }
  percentiles: { values: Percentiles<Options, Fields> }
}

type Percentiles<Options, Fields extends Schema> = Options extends { keyed: false }
  ? Flat<{ key: number } & Metric<number | null>>[]
  : true extends IsFormatted<Options, Fields>
    ? { [percent: `${number}`]: number | null; [spelt: `${number}_as_string`]: string | undefined }
    : Record<string, number | null>

type IsFormatted<Options, Fields extends Schema> = Options extends { format: string }
  ? true
  : Options extends { field: infer Path extends keyof Fields }
    ? Fields[Path]['type'] extends DateType
      ? true
      : false
    : false

type TopTerms<Bucket> = {
  doc_count_error_upper_bound: number
  sum_other_doc_count: number
  buckets: Flat<Bucket & { doc_count_error_upper_bound?: number }>[]
}

type TermKey<Options, Fields extends Schema> = string extends keyof Fields
  ? UnknownKey
  : Options extends { script: unknown }
    ? UnknownKey
    : Options extends { field: infer Path extends keyof Fields }
      ? KeyOfField<Fields[Path], Options extends { missing: infer StandIn } ? StandIn : never>
      : UnknownKey

type UnknownKey = { key: string | number | bigint; key_as_string?: string }

type KeyOfField<Field extends Schema[string], StandIn> = Field['type'] extends KeywordType | 'ip'
  ? { key: Extract<Field['value'] | StandIn, string> }
  : Field['type'] extends DateType | 'boolean'
    ? { key: number; key_as_string: string }
    : { key: number | Extract<Field['value'], bigint>; key_as_string?: string }

type Buckets<Options, Key, Bucket> = {
  buckets: Options extends { keyed: true } ? Record<string, Flat<Key & Bucket>> : Flat<Key & Bucket>[]
}

type Ranges<Options, Bucket> = Buckets<
  Options,
  { from?: number; to?: number; from_as_string?: string; to_as_string?: string },
  Options extends { keyed: true } ? Bucket : { key: string } & Bucket
>

type FilterBuckets<Options, Bucket> = Options extends { filters: infer Filters }
  ? Filters extends readonly unknown[]
    ? Bucket[]
    : Options extends { keyed: false }
      ? Flat<{ key: keyof Filters | OtherBucket<Options> } & Bucket>[]
      : Record<keyof Filters | OtherBucket<Options>, Bucket>
  : never

type OtherBucket<Options> = Options extends { other_bucket_key: infer Key extends string }
  ? Key
  : Options extends { other_bucket: true }
    ? '_other_'
    : never

type CompositeKey<Options, Fields extends Schema> = Options extends { sources: readonly (infer Named)[] }
  ? { [One in Named as keyof One]: KeyPart<ValuesOf<One>, ValuesOf<ValuesOf<One>>, Fields> }
  : never

type ValuesOf<Members> = Members extends unknown ? NonNullable<Members[keyof Members]> : never

/** A key that may be formatted, or made by a script, is left wide. */
type KeyPart<Source, Options, Fields extends Schema> = Options extends { format: unknown } | { script: unknown }
  ? SortValue
  : Options extends { field: infer Path extends keyof Fields }
    ?
        | (Source extends { terms: object } ? PlainKey<Fields[Path]> : number)
        | ('missing_bucket' extends keyof Options ? null : never)
    : SortValue

type PlainKey<Field extends Schema[string]> = string extends Field['type']
  ? SortValue
  : Field['type'] extends 'boolean'
    ? boolean
    : Field['type'] extends DateType
      ? number | string
      : KeyOfField<Field, never>['key']
