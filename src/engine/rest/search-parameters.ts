import { parsingError } from '../errors.js'
import { describeJson, Options } from '../json/options.js'
import { isObject, type Json, type JsonObject } from '../json/value.js'
import type { Parameters } from './parameters.js'
import { readSourceParameters } from './source-parameters.js'

/** They choose among shards and copies, tune how their results are gathered, or label the search in statistics. */
export const ONE_NODE_PARAMETERS = [
  'batched_reduce_size',
  'ccs_minimize_roundtrips',
  'max_concurrent_shard_requests',
  'pre_filter_shard_size',
  'preference',
  'request_cache',
  'routing',
  'search_type',
  'stats',
]

export const QUERY_STRING_PARAMETERS = ['q', 'df', 'analyzer', 'analyze_wildcard', 'default_operator', 'lenient']

/** The parameters that stand for a key of the body, and win over it. */
const BODY_KEYS: Record<string, (parameters: Parameters, name: string) => Json | undefined> = {
  from: (parameters, name) => parameters.integer(name),
  size: (parameters, name) => parameters.integer(name),
  terminate_after: (parameters, name) => parameters.integer(name),
  explain: (parameters, name) => parameters.boolean(name),
  seq_no_primary_term: (parameters, name) => parameters.boolean(name),
  track_scores: (parameters, name) => parameters.boolean(name),
  version: (parameters, name) => parameters.boolean(name),
  stored_fields: (parameters, name) => parameters.list(name),
  timeout: (parameters, name) => parameters.string(name),
  track_total_hits: (parameters, name) =>
    /^(true|false|)$/.test(parameters.part(name)) ? parameters.boolean(name) : parameters.integer(name),
}

export const BODY_PARAMETERS = [...Object.keys(BODY_KEYS), 'sort']

export function checkOneNodeParameters(parameters: Parameters): void {
  parameters.choice('search_type', ['query_then_fetch', 'dfs_query_then_fetch'])
  parameters.boolean('request_cache')
}

/** The body with the query string's say added. */
export function withParameters(body: Json, parameters: Parameters): JsonObject {
  const overrides: Record<string, Json | undefined> = {}
  for (const name in BODY_KEYS) if (parameters.has(name)) overrides[name] = BODY_KEYS[name](parameters, name)
  const source = readSourceParameters(parameters)
  if (source !== undefined) overrides._source = source
  const sort = parameters.list('sort')?.map(sortEntry)
  if (sort) overrides.sort = [...(new Options(body, 'The search request').list('sort') ?? []), ...sort]
  return Object.keys(overrides).length === 0 ? asObject(body) : { ...asObject(body), ...overrides }
}

export function asObject(body: Json): JsonObject {
  if (isObject(body)) return body
  throw parsingError(`The search request must be an object, but is ${describeJson(body)}`)
}

/** `price` or `price:desc`. */
function sortEntry(entry: string): Json {
  const colon = entry.lastIndexOf(':')
  return colon < 0 ? entry : { [entry.slice(0, colon)]: entry.slice(colon + 1) }
}
