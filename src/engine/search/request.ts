import { illegalArgument, validationFailed } from '../errors.js'
import { Options } from '../json/options.js'
import { parseTimeValue } from '../json/time-value.js'
import type { Json } from '../json/value.js'
import { SourceFilter } from '../mapping/source-filter.js'
import { parseAggregations } from './aggregation/aggregations.js'
import type { Aggregations } from './aggregation/contract.js'
import type { FetchOptions } from './fetch.js'
import { parseHighlight } from './highlight/highlight.js'
import { MATCH_ALL } from './query/match-all.js'
import type { Query } from './query/query.js'
import { parseQuery } from './query/registry.js'
import { parseSort } from './sort/parse-sort.js'
import type { SortClause } from './sort/sort-key.js'

const DEFAULT_SIZE = 10
export const DEFAULT_COUNT_LIMIT = 10_000
/** As `countLimit`, asks for no total at all. */
export const NO_TOTAL = -1

/** The body of a search, parsed and checked. */
export interface SearchRequest {
  readonly query: Query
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
  /** How many matches to take from each index before stopping. */
  readonly terminateAfter: number | undefined
  readonly timeoutMs: number | undefined
  readonly fetch: FetchOptions
}

const REFUSED_KEYS = [
  'collapse',
  'docvalue_fields',
  'ext',
  'fields',
  'indices_boost',
  'knn',
  'pit',
  'rank',
  'rescore',
  'retriever',
  'runtime_mappings',
  'script_fields',
  'slice',
  'sub_searches',
  'suggest',
]

export function parseSearchRequest(json: Json): SearchRequest {
  const options = new Options(json, 'The search request')
  options.refuse(...REFUSED_KEYS)
  if (options.boolean('profile')) options.refuse('profile')
  if (options.boolean('explain')) options.refuse('explain')
  // It only labels the search in statistics.
  options.ignore('stats')

  const parsed = <Result>(key: string, parse: (json: Json) => Result): Result | undefined => {
    const value = options.object(key)
    return value && parse(value)
  }
  const timeout = options.string('timeout')
  const minScore = options.number('min_score')
  const request: SearchRequest = {
    query: parsed('query', parseQuery) ?? MATCH_ALL,
    postFilter: parsed('post_filter', parseQuery),
    minScore: minScore === undefined ? undefined : Math.fround(minScore),
    from: readCount(options, 'from') ?? 0,
    size: readCount(options, 'size') ?? DEFAULT_SIZE,
    sort: parseSort(options.list('sort') ?? []),
    searchAfter: options.array('search_after'),
    trackScores: options.boolean('track_scores') ?? false,
    countLimit: readCountLimit(options),
    aggregations: parsed(options.has('aggs') ? 'aggs' : 'aggregations', parseAggregations),
    terminateAfter: readCount(options, 'terminate_after') || undefined,
    timeoutMs: timeout === undefined ? undefined : parseTimeValue(timeout, 'timeout'),
    fetch: {
      ...readStoredFields(options),
      version: options.boolean('version') ?? false,
      seqNo: options.boolean('seq_no_primary_term') ?? false,
      highlight: parsed('highlight', parseHighlight),
    },
  }
  options.finish()
  if (request.searchAfter?.length === 0) throw illegalArgument('[search_after] must contain at least one value.')
  if (request.searchAfter && request.from > 0)
    throw validationFailed('[from] parameter must be set to 0 when [search_after] is used')
  return request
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

/** Naming stored fields turns `_source` off, unless it is asked for too. */
function readStoredFields(options: Options): Pick<FetchOptions, 'source' | 'storedFields' | 'metadata'> {
  const sourceJson = options.value('_source')
  const storedFields = options.strings('stored_fields')
  const metadata = !storedFields?.includes('_none_')
  const sourceByDefault = storedFields === undefined || storedFields.includes('_source')
  const source = sourceJson === undefined && !sourceByDefault ? SourceFilter.NONE : SourceFilter.parse(sourceJson)
  if (!metadata && storedFields?.length !== 1) throw illegalArgument('cannot combine _none_ with other fields')
  if (!metadata && source.enabled)
    throw validationFailed('[stored_fields] cannot be disabled if [_source] is requested')
  return { source, storedFields: metadata ? storedFields : undefined, metadata }
}
