import { illegalArgument, parsingError } from '../errors.js'
import { describeJson, Options } from '../json/options.js'
import { isObject, type Json, type JsonObject } from '../json/value.js'
import type { Parameters } from './parameters.js'
import { requestedQuery } from './query-parameters.js'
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

export const BODY_PARAMETERS = [
  ...Object.keys(BODY_KEYS),
  'sort',
  'docvalue_fields',
  'suggest_field',
  'suggest_mode',
  'suggest_size',
  'suggest_text',
]

export function checkOneNodeParameters(parameters: Parameters): void {
  parameters.boolean('request_cache')
}

/** The body with the query string's say added. */
export function withParameters(body: Json, parameters: Parameters): JsonObject {
  const overrides: Record<string, Json | undefined> = {}
  for (const name in BODY_KEYS) if (parameters.has(name)) overrides[name] = BODY_KEYS[name](parameters, name)
  const query = requestedQuery(parameters)
  if (query) overrides.query = query
  const source = readSourceParameters(parameters)
  if (source !== undefined) overrides._source = source
  const sort = parameters.list('sort')?.map(sortEntry)
  if (sort) overrides.sort = [...(new Options(body, 'The search request').list('sort') ?? []), ...sort]
  const docValues = parameters.list('docvalue_fields')
  if (docValues)
    overrides.docvalue_fields = [
      ...(new Options(body, 'The search request').array('docvalue_fields') ?? []),
      ...docValues,
    ]
  const suggest = readSuggestParameters(parameters)
  if (suggest) overrides.suggest = suggest
  return Object.keys(overrides).length === 0 ? asObject(body) : { ...asObject(body), ...overrides }
}

export function asObject(body: Json): JsonObject {
  if (isObject(body)) return body
  throw parsingError(`The search request must be an object, but is ${describeJson(body)}`)
}

/** A term suggestion that is named after its field. */
function readSuggestParameters(parameters: Parameters): JsonObject | undefined {
  const field = parameters.string('suggest_field')
  const stray = ['suggest_mode', 'suggest_size', 'suggest_text'].filter((name) => parameters.has(name))
  if (field === undefined && stray.length > 0)
    throw illegalArgument(`request contains parameters [${stray.join(', ')}] but missing 'suggest_field' parameter.`)
  if (field === undefined) return undefined
  const term = { field, size: parameters.integer('suggest_size'), suggest_mode: parameters.string('suggest_mode') }
  return { [field]: { text: parameters.string('suggest_text') ?? parameters.string('q'), term } }
}

/** `price` or `price:desc`. */
function sortEntry(entry: string): Json {
  const colon = entry.lastIndexOf(':')
  return colon < 0 ? entry : { [entry.slice(0, colon)]: entry.slice(colon + 1) }
}
