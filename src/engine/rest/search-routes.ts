import type { Catalogue } from '../indices/catalogue.js'
import { Options } from '../json/options.js'
import type { JsonObject } from '../json/value.js'
import { parseSearchRequest } from '../search/request.js'
import { search } from '../search/search.js'
import { RESOLUTION_PARAMETERS, readResolution, requestedTargets } from './index-parameters.js'
import { multiSearch } from './multi-search.js'
import { QUERY_STRING_PARAMETERS, requestedQuery } from './query-parameters.js'
import type { RestRequest, Route } from './route.js'
import { prepareSearch } from './run-search.js'
import { readSearchOptions } from './search-options.js'
import { BODY_PARAMETERS, checkOneNodeParameters, ONE_NODE_PARAMETERS, withParameters } from './search-parameters.js'
import { SOURCE_PARAMETERS } from './source-parameters.js'

const REPLY_PARAMETERS = ['typed_keys', 'rest_total_hits_as_int']

export const searchRoutes: readonly Route[] = [
  {
    paths: ['GET,POST /_search', 'GET,POST /{index}/_search'],
    parameters: [
      ...BODY_PARAMETERS,
      ...QUERY_STRING_PARAMETERS,
      ...SOURCE_PARAMETERS,
      ...RESOLUTION_PARAMETERS,
      ...ONE_NODE_PARAMETERS,
      ...REPLY_PARAMETERS,
      'allow_partial_search_results',
      'scroll',
    ],
    unsupported: ['include_named_queries_score'],
    body: 'optional',
    sourceParameter: true,
    handle: singleSearch,
  },
  {
    paths: ['GET,POST /_count', 'GET,POST /{index}/_count'],
    parameters: [
      ...QUERY_STRING_PARAMETERS,
      ...RESOLUTION_PARAMETERS,
      'min_score',
      'terminate_after',
      'preference',
      'routing',
      'stats',
    ],
    body: 'optional',
    sourceParameter: true,
    handle: countDocuments,
  },
  {
    paths: ['GET,POST /_msearch', 'GET,POST /{index}/_msearch'],
    parameters: [...RESOLUTION_PARAMETERS, ...ONE_NODE_PARAMETERS, ...REPLY_PARAMETERS, 'max_concurrent_searches'],
    unsupported: ['include_named_queries_score'],
    body: 'lines',
    sourceParameter: true,
    handle: multiSearch,
  },
]

function singleSearch(request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const { parameters } = request
  checkOneNodeParameters(parameters)
  const call = {
    indices: parameters.list('index') ?? [],
    resolution: readResolution(parameters),
    body: withParameters(request.json() ?? {}, parameters),
    scrollMs: parameters.time('scroll'),
    options: readSearchOptions(request, catalogue),
  }
  return prepareSearch(call, catalogue)()
}

export async function countDocuments(request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const { parameters } = request
  const options = new Options(request.json() ?? {}, 'The count request')
  const query = requestedQuery(parameters, options.object('query'))
  options.finish()
  const body = parseSearchRequest({
    query,
    size: 0,
    track_total_hits: true,
    min_score: parameters.string('min_score'),
    terminate_after: parameters.integer('terminate_after'),
  })
  const reply = await search(requestedTargets(parameters, catalogue), body, {
    ...readSearchOptions(request, catalogue),
    totalAsInteger: true,
  })
  return { terminated_early: reply.terminated_early, count: (reply.hits as JsonObject).total, _shards: reply._shards }
}
