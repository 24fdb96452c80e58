import type { Query } from './query.js'
import type {
  ColumnType,
  DateType,
  FieldOf,
  GeoPoint,
  NumberType,
  OneOrMany,
  Scalar,
  Schema,
  Script,
} from './schema.js'
import type { Order, SortValue, TopHits } from './search.js'

export interface Aggregations<Fields extends Schema = Schema> {
  readonly [name: string]: Aggregation<Fields>
}

/** One kind of aggregation, and under `aggs` those to run in each of its buckets. */
export interface Aggregation<Fields extends Schema = Schema> extends BucketKinds<Fields>, LeafKinds<Fields> {
  aggs?: Aggregations<Fields>
  aggregations?: Aggregations<Fields>
  meta?: Readonly<Record<string, unknown>>
}

export interface BucketKinds<Fields extends Schema> {
  terms?: Values<Fields, 'terms'> & TermsOptions
  multi_terms?: MultiTermsOptions & { terms: readonly Values<Fields, 'multi_terms'>[] }
  histogram?: Numbers<Fields, 'histogram'> & HistogramOptions
  date_histogram?: Dates<Fields, 'date_histogram'> & DateHistogramOptions
  range?: Numbers<Fields, 'range'> & RangeOptions<number>
  date_range?: Dates<Fields, 'date_range'> & DateRangeOptions
  geo_distance?: Points<Fields, 'geo_distance'> & GeoDistanceRanges
  filter?: Query<Fields>
  filters?: FiltersOptions & { filters: Readonly<Record<string, Query<Fields>>> | readonly Query<Fields>[] }
  missing?: Values<Fields, 'missing'>
  global?: Record<string, never>
  nested?: { path: NestedPath<Fields> }
  reverse_nested?: { path?: NestedPath<Fields> }
  composite?: Composite<Fields>
}

/** Metrics and pipelines, which make no buckets to run other aggregations in. */
export interface LeafKinds<Fields extends Schema> {
  avg?: Numbers<Fields, 'avg'>
  sum?: Numbers<Fields, 'sum'>
  min?: Numbers<Fields, 'min'>
  max?: Numbers<Fields, 'max'>
  stats?: Numbers<Fields, 'stats'>
  extended_stats?: Numbers<Fields, 'extended_stats'> & { sigma?: number }
  percentiles?: Numbers<Fields, 'percentiles'> & PercentilesOptions
  weighted_avg?: { value: Numbers<Fields, 'weighted_avg'>; weight: Numbers<Fields, 'weighted_avg'>; format?: string }
  value_count?: Values<Fields, 'value_count'>
  cardinality?: Omit<Values<Fields, 'cardinality'>, 'format'> & { precision_threshold?: number }
  geo_bounds?: Points<Fields, 'geo_bounds'> & { wrap_longitude?: boolean }
  top_hits?: TopHits<Fields>

  bucket_sort?: BucketSort
  bucket_selector?: BucketScript
  bucket_script?: BucketScript
  cumulative_sum?: Pipeline
  derivative?: Pipeline & { unit?: string }
  avg_bucket?: Pipeline
  sum_bucket?: Pipeline
  min_bucket?: Pipeline
  max_bucket?: Pipeline
}

export interface ValueOptions {
  script?: Script | string
  missing?: Scalar
  format?: string
  value_type?: string
}

interface Source<Fields extends Schema, Type extends string, Need extends string> extends ValueOptions {
  field?: FieldOf<Fields, Type, Need> | (Type extends 'keyword' ? '_index' : never)
}

type Values<Fields extends Schema, Kind extends string> = Source<
  Fields,
  ColumnType,
  `${Kind} needs a keyword, numeric, date, boolean or ip field`
>
type Numbers<Fields extends Schema, Kind extends string> = Source<
  Fields,
  NumberType | DateType | 'boolean',
  `${Kind} needs a numeric or date field`
>
type Dates<Fields extends Schema, Kind extends string> = Source<Fields, DateType, `${Kind} needs a date field`>
type Points<Fields extends Schema, Kind extends string> = Source<Fields, 'geo_point', `${Kind} needs a geo_point field`>
type NestedPath<Fields extends Schema> = FieldOf<Fields, 'nested', 'The path must be that of a nested field'>

interface BucketOptions {
  min_doc_count?: number
  order?: OneOrMany<Readonly<Record<string, Order>>>
}

export interface MultiTermsOptions extends BucketOptions {
  size?: number
  shard_size?: number
  show_term_doc_count_error?: boolean
  collect_mode?: 'depth_first' | 'breadth_first'
}

export interface TermsOptions extends MultiTermsOptions {
  include?: string | readonly Scalar[] | { partition: number; num_partitions: number }
  exclude?: string | readonly Scalar[]
  execution_hint?: 'map' | 'global_ordinals'
}

interface IntervalOptions<Bound> extends BucketOptions {
  keyed?: boolean
  extended_bounds?: { min?: Bound; max?: Bound }
  hard_bounds?: { min?: Bound; max?: Bound }
}

export interface HistogramOptions extends IntervalOptions<number> {
  interval: number
  offset?: number
}

type CalendarUnit = 'second' | 'minute' | 'hour' | 'day' | 'week' | 'month' | 'quarter' | 'year'

export interface DateHistogramOptions extends IntervalOptions<string | number | Date> {
  calendar_interval?: CalendarUnit | `1${'s' | 'm' | 'h' | 'd' | 'w' | 'M' | 'q' | 'y'}`
  fixed_interval?: `${number}${'ms' | 's' | 'm' | 'h' | 'd'}`
  time_zone?: string
  offset?: string
}

export interface RangeOptions<Bound> {
  ranges: readonly { key?: string; from?: Bound | null; to?: Bound | null }[]
  keyed?: boolean
}

export interface DateRangeOptions extends RangeOptions<string | number | Date> {
  time_zone?: string
}

export interface GeoDistanceRanges extends RangeOptions<number> {
  origin: GeoPoint
  unit?: string
  distance_type?: 'arc' | 'plane'
}

export interface FiltersOptions {
  other_bucket?: boolean
  other_bucket_key?: string
  keyed?: boolean
}

interface CompositeOrder {
  order?: Order
  missing_bucket?: boolean
  missing_order?: 'first' | 'last' | 'default'
}

interface CompositeSource<Fields extends Schema> {
  terms?: Values<Fields, 'terms'> & CompositeOrder
  histogram?: Numbers<Fields, 'histogram'> & CompositeOrder & { interval: number }
  date_histogram?: Dates<Fields, 'date_histogram'> &
    CompositeOrder &
    Pick<DateHistogramOptions, 'calendar_interval' | 'fixed_interval' | 'time_zone' | 'offset'>
}

export interface Composite<Fields extends Schema> {
  sources: readonly Readonly<Record<string, CompositeSource<Fields>>>[]
  size?: number
  after?: Readonly<Record<string, SortValue>>
}

export interface PercentilesOptions {
  percents?: readonly number[]
  keyed?: boolean
  tdigest?: { compression?: number }
}

export interface PipelineOptions {
  gap_policy?: 'skip' | 'insert_zeros' | 'keep_values'
  format?: string
}

interface Pipeline extends PipelineOptions {
  buckets_path: string
}

export interface BucketScript extends PipelineOptions {
  buckets_path: Readonly<Record<string, string>>
  script: Script | string
}

export interface BucketSort extends Pick<PipelineOptions, 'gap_policy'> {
  sort?: readonly (string | Readonly<Record<string, Order | { order: Order }>>)[]
  from?: number
  size?: number
}
