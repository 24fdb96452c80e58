import type {
  BucketScript,
  BucketSort,
  DateHistogramOptions,
  DateRangeOptions,
  FiltersOptions,
  GeoDistanceRanges,
  HistogramOptions,
  MultiTermsOptions,
  PercentilesOptions,
  PipelineOptions,
  RangeOptions,
  TermsOptions,
  ValueOptions,
} from '../../protocol/aggregation.js'
import { type Keyed, keyed, type Merged, merged, type NoOptions } from './json-parts.js'

type Parent<Kind extends string, Body, Inner> = Merged<
  Keyed<Kind, Body>,
  keyof Inner extends never ? NoOptions : { aggs: Inner }
>

function parent<Kind extends string, Body, Inner extends object>(
  kind: Kind,
  body: Body,
  aggs?: Inner,
): Parent<Kind, Body, Inner> {
  return { [kind]: body, ...(aggs && { aggs }) } as never
}

/** Where values come from: a field's name, or an object such as `{ script }` or `{ field, missing }`. */
type Origin = string | (ValueOptions & { readonly field?: string })
type From<Given> = Given extends string ? { field: Given } : Given

function valuesFrom<Given extends Origin>(origin: Given): From<Given> & object {
  return (typeof origin === 'string' ? { field: origin } : origin) as never
}

function metric<Kind extends string, Allowed = unknown>(kind: Kind) {
  return <const Name extends Origin, const Options extends Allowed & ValueOptions = never>(
    field: Name,
    options?: Options,
  ): Keyed<Kind, OnField<Name, Options>> => keyed(kind, { ...valuesFrom(field), ...options }) as never
}

type WithOptions<Base, Options> = [Options] extends [never] ? Base : Merged<Base, Options>
type OnField<Name, Options> = WithOptions<From<Name>, Options>

/** For kinds whose options are all optional. */
function buckets<Kind extends string, Allowed = unknown>(kind: Kind) {
  return <
    const Name extends Origin,
    const Options extends Allowed & ValueOptions = never,
    const Inner extends object = NoOptions,
  >(
    field: Name,
    options?: Options,
    aggs?: Inner,
  ): Parent<Kind, OnField<Name, Options>, Inner> => parent(kind, { ...valuesFrom(field), ...options }, aggs) as never
}

/** For kinds that must be told where their buckets begin and end. */
function intervals<Kind extends string, Allowed>(kind: Kind) {
  return <
    const Name extends Origin,
    const Options extends Allowed & ValueOptions,
    const Inner extends object = NoOptions,
  >(
    field: Name,
    options: Options,
    aggs?: Inner,
  ): Parent<Kind, Merged<From<Name>, Options>, Inner> => parent(kind, merged(valuesFrom(field), options), aggs) as never
}

/** For kinds whose body is given whole. */
function whole<Kind extends string>(kind: Kind) {
  return <const Body extends object, const Inner extends object = NoOptions>(
    body: Body,
    aggs?: Inner,
  ): Parent<Kind, Body, Inner> => parent(kind, body, aggs)
}

function pipeline<Kind extends string, Options = PipelineOptions>(kind: Kind) {
  return (buckets_path: string, options?: Options): Keyed<Kind, Options & { buckets_path: string }> =>
    keyed(kind, { buckets_path, ...options }) as never
}

/** Builds aggregations as plain JSON. The last argument of a bucket aggregation holds those to run in each bucket. */
export const agg = {
  terms: buckets<'terms', TermsOptions>('terms'),
  missing: buckets('missing'),
  histogram: intervals<'histogram', HistogramOptions>('histogram'),
  dateHistogram: intervals<'date_histogram', DateHistogramOptions>('date_histogram'),
  range: intervals<'range', RangeOptions<number>>('range'),
  dateRange: intervals<'date_range', DateRangeOptions>('date_range'),
  geoDistance: intervals<'geo_distance', GeoDistanceRanges>('geo_distance'),
  multiTerms: <const Names extends readonly Origin[], const Inner extends object = NoOptions>(
    fields: Names,
    options?: MultiTermsOptions,
    aggs?: Inner,
  ): Parent<'multi_terms', MultiTermsOptions & { terms: From<Names[number]>[] }, Inner> =>
    parent('multi_terms', { terms: fields.map(valuesFrom<Names[number]>), ...options }, aggs),
  filter: whole('filter'),
  filters: <
    const Named extends object,
    const Options extends FiltersOptions = never,
    const Inner extends object = NoOptions,
  >(
    filters: Named,
    options?: Options,
    aggs?: Inner,
  ): Parent<'filters', WithOptions<{ filters: Named }, Options>, Inner> =>
    parent('filters', { filters, ...options }, aggs) as never,
  global: <const Inner extends object>(aggs: Inner) => parent('global', {}, aggs),
  nested: <const Path extends string, const Inner extends object = NoOptions>(path: Path, aggs?: Inner) =>
    parent('nested', { path }, aggs),
  reverseNested: whole('reverse_nested'),
  composite: whole('composite'),

  avg: metric('avg'),
  sum: metric('sum'),
  min: metric('min'),
  max: metric('max'),
  stats: metric('stats'),
  extendedStats: metric<'extended_stats', { sigma?: number }>('extended_stats'),
  percentiles: metric<'percentiles', PercentilesOptions>('percentiles'),
  valueCount: metric('value_count'),
  cardinality: metric<'cardinality', { precision_threshold?: number }>('cardinality'),
  geoBounds: metric<'geo_bounds', { wrap_longitude?: boolean }>('geo_bounds'),
  weightedAvg: <const Value extends Origin, const Weight extends Origin>(
    value: Value,
    weight: Weight,
  ): { weighted_avg: { value: From<Value>; weight: From<Weight> } } => ({
    weighted_avg: { value: valuesFrom(value), weight: valuesFrom(weight) },
  }),
  topHits: <const Options extends object = NoOptions>(top_hits: Options = {} as Options) => ({ top_hits }),

  bucketSort: (bucket_sort: BucketSort) => ({ bucket_sort }),
  bucketSelector: (bucket_selector: BucketScript) => ({ bucket_selector }),
  bucketScript: (bucket_script: BucketScript) => ({ bucket_script }),
  cumulativeSum: pipeline('cumulative_sum'),
  derivative: pipeline<'derivative', PipelineOptions & { unit?: string }>('derivative'),
  avgBucket: pipeline('avg_bucket'),
  sumBucket: pipeline('sum_bucket'),
  minBucket: pipeline('min_bucket'),
  maxBucket: pipeline('max_bucket'),
}
