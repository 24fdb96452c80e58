import { EngineError, illegalArgument, parsingError, unsupported } from '../../errors.js'
import { Options } from '../../json/options.js'
import type { Json } from '../../json/value.js'
import type { AggregationParser } from './aggregation.js'
import { AggregationList, type NamedAggregation } from './aggregation-list.js'
import { parseDateHistogram } from './bucket/date-histogram.js'
import { parseFilter } from './bucket/filter.js'
import { parseFilters } from './bucket/filters.js'
import { parseGlobal } from './bucket/global.js'
import { parseHistogram } from './bucket/histogram.js'
import { parseMissing } from './bucket/missing.js'
import { parseDateRange, parseRange } from './bucket/range.js'
import { parseTerms } from './bucket/terms.js'
import { parseCardinality } from './metric/cardinality.js'
import { parseAvg, parseMax, parseMin, parseStats, parseSum } from './metric/stats.js'
import { parseValueCount } from './metric/value-count.js'

/** These may have aggregations inside them. */
export const BUCKET_PARSERS: ReadonlyMap<string, AggregationParser> = new Map([
  ['date_histogram', parseDateHistogram],
  ['date_range', parseDateRange],
  ['filter', parseFilter],
  ['filters', parseFilters],
  ['global', parseGlobal],
  ['histogram', parseHistogram],
  ['missing', parseMissing],
  ['range', parseRange],
  ['terms', parseTerms],
])

export const METRIC_PARSERS: ReadonlyMap<string, AggregationParser> = new Map([
  ['avg', parseAvg],
  ['cardinality', parseCardinality],
  ['max', parseMax],
  ['min', parseMin],
  ['stats', parseStats],
  ['sum', parseSum],
  ['value_count', parseValueCount],
])

/** Aggregations that Elasticsearch has. Their error says so, since "unknown" would send users looking for a typo. */
const REFUSED_TYPES =
  /^(adjacency_matrix|auto_date_histogram|boxplot|bucket_\w+|\w+_bucket|cartesian_\w+|categorize_text|change_point|children|composite|cumulative_\w+|derivative|(diversified_|random_)?sampler|extended_stats|frequent_item_sets|geo\w+|inference|ip_(prefix|range)|matrix_stats|median_absolute_deviation|moving_\w+|(multi|rare|significant)_terms|(reverse_)?nested|normalize|parent|percentile(s|_ranks)|rate|scripted_metric|serial_diff|significant_text|string_stats|t_test|time_series|top_(hits|metrics)|variable_width_histogram|weighted_avg)$/

/** Elasticsearch's default for `search.aggs.max_nested_depth`. */
const MAX_DEPTH = 100

/** Parses an object such as `{ "name": { "terms": { ... }, "aggs": { ... } } }`. */
export function parseAggregationList(json: Json | undefined, depth = 0): AggregationList {
  if (depth >= MAX_DEPTH) throw illegalArgument(`Aggregations may be nested at most ${MAX_DEPTH} levels deep`)
  const options = new Options(json, '[aggs]')
  return new AggregationList(options.remainingKeys().map((name) => parseNamed(name, options.value(name), depth)))
}

function parseNamed(name: string, json: Json | undefined, depth: number): NamedAggregation {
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
  const parser = BUCKET_PARSERS.get(type) ?? METRIC_PARSERS.get(type)
  if (!parser) throw unknownType(type, name)
  if (second !== undefined)
    throw parsingError(`Found two aggregation type definitions in [${name}]: [${type}] and [${second}]`)
  if (inner && METRIC_PARSERS.has(type))
    throw illegalArgument(`Aggregator [${name}] of type [${type}] cannot accept sub-aggregations`)
  if (type === 'global' && depth > 0)
    throw illegalArgument(`The global aggregation [${name}] can only be at the top level`)
  return {
    name,
    meta,
    aggregation: parser(body, name, inner ? parseAggregationList(inner, depth + 1) : AggregationList.NONE),
  }
}

function unknownType(type: string, name: string): EngineError {
  if (REFUSED_TYPES.test(type)) return unsupported(`The [${type}] aggregation`)
  const cause = new EngineError('named_object_not_found_exception', `unknown field [${type}]`)
  return new EngineError('parsing_exception', `Unknown aggregation type [${type}] in [${name}]`, { cause })
}
