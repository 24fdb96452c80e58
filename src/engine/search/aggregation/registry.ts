import { EngineError, illegalArgument, parsingError, unsupported } from '../../errors.js'
import { Options } from '../../json/options.js'
import type { Json } from '../../json/value.js'
import type { AggregationParser } from './aggregation.js'
import { AggregationList, type NamedAggregation, type NamedPipeline } from './aggregation-list.js'
import { parseComposite } from './bucket/composite.js'
import { parseDateHistogram } from './bucket/date-histogram.js'
import { parseFilter } from './bucket/filter.js'
import { parseFilters } from './bucket/filters.js'
import { parseGeoDistance } from './bucket/geo-distance.js'
import { parseGlobal } from './bucket/global.js'
import { parseHistogram } from './bucket/histogram.js'
import { parseMissing } from './bucket/missing.js'
import { parseMultiTerms } from './bucket/multi-terms.js'
import { parseNested } from './bucket/nested.js'
import { parseDateRange, parseRange } from './bucket/range.js'
import { parseReverseNested } from './bucket/reverse-nested.js'
import { parseTerms } from './bucket/terms.js'
import { parseCardinality } from './metric/cardinality.js'
import { parseExtendedStats } from './metric/extended-stats.js'
import { parseGeoBounds } from './metric/geo-bounds.js'
import { parsePercentiles } from './metric/percentiles.js'
import { parseAvg, parseMax, parseMin, parseStats, parseSum } from './metric/stats.js'
import { parseTopHits } from './metric/top-hits.js'
import { parseValueCount } from './metric/value-count.js'
import { parseWeightedAvg } from './metric/weighted-avg.js'
import { parseAvgBucket, parseMaxBucket, parseMinBucket, parseSumBucket } from './pipeline/bucket-metrics.js'
import { parseBucketScript } from './pipeline/bucket-script.js'
import { parseBucketSelector } from './pipeline/bucket-selector.js'
import { parseBucketSort } from './pipeline/bucket-sort.js'
import { parseCumulativeSum } from './pipeline/cumulative-sum.js'
import { parseDerivative } from './pipeline/derivative.js'
import type { PipelineParser } from './pipeline/pipeline.js'
import { inRunningOrder } from './pipeline/validation.js'

/** These may have aggregations inside them. */
export const BUCKET_PARSERS: ReadonlyMap<string, AggregationParser> = new Map([
  ['composite', parseComposite],
  ['date_histogram', parseDateHistogram],
  ['date_range', parseDateRange],
  ['filter', parseFilter],
  ['filters', parseFilters],
  ['geo_distance', parseGeoDistance],
  ['global', parseGlobal],
  ['histogram', parseHistogram],
  ['missing', parseMissing],
  ['multi_terms', parseMultiTerms],
  ['nested', parseNested],
  ['range', parseRange],
  ['reverse_nested', parseReverseNested],
  ['terms', parseTerms],
])

export const METRIC_PARSERS: ReadonlyMap<string, AggregationParser> = new Map([
  ['avg', parseAvg],
  ['cardinality', parseCardinality],
  ['extended_stats', parseExtendedStats],
  ['geo_bounds', parseGeoBounds],
  ['max', parseMax],
  ['min', parseMin],
  ['percentiles', parsePercentiles],
  ['stats', parseStats],
  ['sum', parseSum],
  ['top_hits', parseTopHits],
  ['value_count', parseValueCount],
  ['weighted_avg', parseWeightedAvg],
])

/** These work on the results of other aggregations, and see no documents. */
export const PIPELINE_PARSERS: ReadonlyMap<string, PipelineParser> = new Map([
  ['avg_bucket', parseAvgBucket],
  ['bucket_script', parseBucketScript],
  ['bucket_selector', parseBucketSelector],
  ['bucket_sort', parseBucketSort],
  ['cumulative_sum', parseCumulativeSum],
  ['derivative', parseDerivative],
  ['max_bucket', parseMaxBucket],
  ['min_bucket', parseMinBucket],
  ['sum_bucket', parseSumBucket],
])

/** Aggregations that Elasticsearch has. Their error says so, since "unknown" would send users looking for a typo. */
const REFUSED_TYPES =
  /^(adjacency_matrix|auto_date_histogram|boxplot|bucket_\w+|\w+_bucket|cartesian_\w+|categorize_text|change_point|children|cumulative_\w+|(diversified_|random_)?sampler|frequent_item_sets|geo\w+|inference|ip_(prefix|range)|matrix_stats|median_absolute_deviation|moving_\w+|(rare|significant)_terms|normalize|parent|percentile_ranks|rate|scripted_metric|serial_diff|significant_text|string_stats|t_test|time_series|top_metrics|variable_width_histogram)$/

/** Elasticsearch's default for `search.aggs.max_nested_depth`. */
const MAX_DEPTH = 100

/**
 * Parses an object such as `{ "name": { "terms": { ... }, "aggs": { ... } } }`.
 * @param ancestors The types of the enclosing aggregations.
 */
export function parseAggregationList(json: Json | undefined, ancestors: readonly string[] = []): AggregationList {
  if (ancestors.length >= MAX_DEPTH)
    throw illegalArgument(`Aggregations may be nested at most ${MAX_DEPTH} levels deep`)
  const options = new Options(json, '[aggs]')
  const all = options.remainingKeys().map((name) => parseNamed(name, options.value(name), ancestors))
  const entries = all.filter((named) => 'aggregation' in named)
  const pipelines = all.filter((named) => 'pipeline' in named)
  return new AggregationList(entries, inRunningOrder(pipelines, entries))
}

function parseNamed(
  name: string,
  json: Json | undefined,
  ancestors: readonly string[],
): NamedAggregation | NamedPipeline {
  if (!/^[^[\]>]+$/.test(name)) {
    throw parsingError(
      `Invalid aggregation name [${name}]. Aggregation names can contain any character except '[', ']', and '>'`,
    )
  }
  const options = new Options(json, `The aggregation [${name}]`)
  const meta = options.object('meta')
  if (options.has('aggs') && options.has('aggregations'))
    throw parsingError(`Found two sub aggregation definitions under [${name}]`)
  const inner = options.object('aggs') ?? options.object('aggregations')
  const [type, second] = options.remainingKeys()
  if (type === undefined) throw parsingError(`Missing definition for aggregation [${name}]`)
  const body = options.object(type) ?? null
  const parse = BUCKET_PARSERS.get(type) ?? METRIC_PARSERS.get(type)
  const parsePipeline = PIPELINE_PARSERS.get(type)
  if (second !== undefined && (parse || parsePipeline))
    throw parsingError(`Found two aggregation type definitions in [${name}]: [${type}] and [${second}]`)
  if (inner && (parsePipeline || METRIC_PARSERS.has(type)))
    throw illegalArgument(`Aggregator [${name}] of type [${type}] cannot accept sub-aggregations`)
  if (parsePipeline) return { name, meta, type, pipeline: parsePipeline(body, name) }
  if (!parse) throw unknownType(type, name)

  checkAncestors(type, name, ancestors)
  const children = inner ? parseAggregationList(inner, [...ancestors, type]) : AggregationList.NONE
  const aggregation = parse(body, name, children)
  return { name, meta, type, aggregation, children, hasManyBuckets: BUCKET_PARSERS.has(type) && !aggregation.inside }
}

function checkAncestors(type: string, name: string, ancestors: readonly string[]): void {
  if (type === 'global' && ancestors.length > 0)
    throw illegalArgument(`The global aggregation [${name}] can only be at the top level`)
  if (type === 'reverse_nested' && !ancestors.includes('nested'))
    throw illegalArgument(`Reverse nested aggregation [${name}] can only be used inside a [nested] aggregation`)
  const misfit =
    type === 'composite' && ancestors.findLast((ancestor) => ancestor !== 'nested' && ancestor !== 'filter')
  if (misfit) {
    throw illegalArgument(
      `[composite] aggregation cannot be used with a parent aggregation of type: [${misfit}]. Make that one of the sources of [${name}].`,
    )
  }
}

function unknownType(type: string, name: string): EngineError {
  if (REFUSED_TYPES.test(type)) return unsupported(`The [${type}] aggregation`)
  const cause = new EngineError('named_object_not_found_exception', `unknown field [${type}]`)
  return new EngineError('parsing_exception', `Unknown aggregation type [${type}] in [${name}]`, { cause })
}
