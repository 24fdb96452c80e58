import { illegalArgument, parsingError, validationFailed } from '../errors.js'
import { Options } from '../json/options.js'
import { parseTimeValue } from '../json/time-value.js'
import { isArray, isObject, type Json } from '../json/value.js'
import { parseAggregations } from './aggregation/aggregations.js'
import type { Aggregations } from './aggregation/contract.js'
import { Collapse } from './collapse.js'
import { type FetchOptions, readFetchOptions } from './fetch/options.js'
import type { Query } from './query/query.js'
import { parseQuery } from './query/registry.js'
import { sizeOf } from './reply-room.js'
import { parseRescorer, type Rescorer } from './rescore.js'
import { plainRetrieval, type Retrieval, readRetrieval } from './retrieval/retrieval.js'
import { parseSort } from './sort/parse-sort.js'
import type { SortClause } from './sort/sort-key.js'
import { parseSuggestions, type Suggestions } from './suggest/suggestions.js'
import { NO_MATCHES } from './weight/weight.js'

export const DEFAULT_SIZE = 10
const DEFAULT_COUNT_LIMIT = 10_000
// Each of these multiplies the work for every hit, or every word.
const MAX_SORT_KEYS = 256
const MAX_RESCORERS = 100
const MAX_SUGGESTIONS = 100
const MAX_SUGGEST_BYTES = 65_536
/** As `countLimit`, asks for no total at all. */
export const NO_TOTAL = -1

/** The body of a search, parsed and checked. */
export interface SearchRequest extends Retrieval {
  readonly postFilter: Query | undefined
  readonly minScore: number | undefined
  readonly from: number
  readonly size: number
  /** Empty for the default order, by falling score. */
  readonly sort: readonly SortClause[]
  readonly searchAfter: readonly Json[] | undefined
  readonly trackScores: boolean
  /** The total is exact up to here, and a lower bound beyond. */
  readonly countLimit: number
  readonly aggregations: Aggregations | undefined
  readonly suggestions: Suggestions | undefined
  readonly collapse: Collapse | undefined
  readonly rescorers: readonly Rescorer[]
  /** Patterns of index names or aliases. The first that fits an index gives its boost. */
  readonly indexBoosts: readonly (readonly [pattern: string, boost: number])[]
  /** How many matches to take from each index before stopping. */
  readonly terminateAfter: number | undefined
  readonly timeoutMs: number | undefined
  readonly fetch: FetchOptions
}

export function parseSearchRequest(json: Json): SearchRequest {
  const options = new Options(json, 'The search request')
  options.refuse('ext', 'rank', 'runtime_mappings', 'slice', 'sub_searches')
  if (options.boolean('profile')) options.refuse('profile')
  // It only labels the search in statistics.
  options.ignore('stats')

  const parsed = <Result>(key: string, parse: (json: Json) => Result): Result | undefined => {
    const value = options.object(key)
    return value && parse(value)
  }
  const timeout = options.string('timeout')
  const minScore = options.number('min_score')
  const size = readCount(options, 'size') ?? DEFAULT_SIZE
  const onlySuggests =
    options.has('suggest') && !['query', 'knn', 'retriever', 'aggs', 'aggregations'].some((key) => options.has(key))
  const retrieval = onlySuggests ? plainRetrieval({ weight: () => NO_MATCHES }) : readRetrieval(options, size)
  const request: SearchRequest = {
    postFilter: parsed('post_filter', parseQuery),
    minScore: minScore === undefined ? undefined : Math.fround(minScore),
    from: readCount(options, 'from') ?? 0,
    size,
    sort: parseSort(readFew(options, 'sort', MAX_SORT_KEYS)),
    searchAfter: options.array('search_after'),
    trackScores: options.boolean('track_scores') ?? false,
    countLimit: readCountLimit(options),
    aggregations: parsed(options.has('aggs') ? 'aggs' : 'aggregations', parseAggregations),
    suggestions: parsed('suggest', (json) => parseSuggestions(checkSuggestSize(json))),
    collapse: parsed('collapse', Collapse.parse),
    rescorers: readFew(options, 'rescore', MAX_RESCORERS).map(parseRescorer),
    indexBoosts: (options.array('indices_boost') ?? []).map(parseIndexBoost),
    terminateAfter: readCount(options, 'terminate_after') || undefined,
    timeoutMs: timeout === undefined ? undefined : parseTimeValue(timeout, 'timeout'),
    fetch: readFetchOptions(options),
    // Last, because V8 adds each member after a spread by a slow call into its runtime.
    ...retrieval,
  }
  options.finish()
  if (request.searchAfter?.length === 0) throw illegalArgument('[search_after] must contain at least one value.')
  if (request.searchAfter?.some((value) => isObject(value) || isArray(value)))
    throw parsingError("[search_after] takes the plain values of a hit's [sort], not objects or arrays")
  if (request.searchAfter && request.from > 0)
    throw validationFailed('[from] parameter must be set to 0 when [search_after] is used')
  if (request.rescorers.length > 0 && request.sort.length > 0)
    throw illegalArgument('Cannot use [sort] option in conjunction with [rescore].')
  return request
}

function readFew(options: Options, key: string, limit: number): readonly Json[] {
  const entries = options.list(key) ?? []
  if (entries.length > limit) throw illegalArgument(`[${key}] may have at most ${limit} entries, not ${entries.length}`)
  return entries
}

function checkSuggestSize(json: Json): Json {
  const count = Object.values(json ?? {}).filter(isObject).length
  if (count <= MAX_SUGGESTIONS && sizeOf(json) <= MAX_SUGGEST_BYTES) return json
  throw illegalArgument(
    `[suggest] may have at most ${MAX_SUGGESTIONS} suggestions, of ${MAX_SUGGEST_BYTES} bytes in all`,
  )
}

function readCount(options: Options, key: string): number | undefined {
  const count = options.integer(key)
  if (count !== undefined && count < 0) throw illegalArgument(`[${key}] parameter cannot be negative, found [${count}]`)
  return count
}

function readCountLimit(options: Options): number {
  const value = String(options.scalar('track_total_hits'))
  if (value === 'true' || value === 'false') return value === 'true' ? Infinity : NO_TOTAL
  const limit = options.integer('track_total_hits') ?? DEFAULT_COUNT_LIMIT
  if (limit < NO_TOTAL)
    throw illegalArgument(`[track_total_hits] parameter must be positive or equals to -1, got ${limit}`)
  return limit === 2 ** 31 - 1 ? Infinity : limit
}

function parseIndexBoost(json: Json): [string, number] {
  const options = new Options(json, 'An entry of [indices_boost]')
  const [pattern = options.missing('the name of an index')] = options.remainingKeys()
  const boost = options.number(pattern) ?? 1
  options.finish()
  if (boost < 0) throw illegalArgument(`The boost of [${pattern}] cannot be negative`)
  return [pattern, Math.fround(boost)]
}
