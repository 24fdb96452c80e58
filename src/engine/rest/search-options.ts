import type { Catalogue } from '../indices/catalogue.js'
import { parseJson } from '../json/parse.js'
import type { JsonObject } from '../json/value.js'
import type { SearchEnvironment } from '../search/context.js'
import { DEFAULT_SIZE } from '../search/request.js'
import type { SearchOptions } from '../search/search.js'
import type { Parameters } from './parameters.js'
import type { RestRequest } from './route.js'

/** What the query string says about a search's reply, and what ties the search to the engine. */
export function readSearchOptions(request: RestRequest, catalogue: Catalogue): SearchOptions {
  const { parameters } = request
  return {
    totalAsInteger: parameters.boolean('rest_total_hits_as_int'),
    typedKeys: parameters.boolean('typed_keys'),
    allowPartialResults: parameters.boolean('allow_partial_search_results'),
    poolsStatistics: poolsStatistics(parameters),
    caller: request,
    maxBuckets: Number(catalogue.setting('search.max_buckets')),
    findSource: sourceFinder(catalogue),
  }
}

export function poolsStatistics(parameters: Parameters): boolean | undefined {
  const type = parameters.choice('search_type', ['query_then_fetch', 'dfs_query_then_fetch'])
  return type && type === 'dfs_query_then_fetch'
}

/** For running a query outside a search. */
export function readEnvironment(catalogue: Catalogue): SearchEnvironment {
  return { now: Date.now(), size: DEFAULT_SIZE, findSource: sourceFinder(catalogue) }
}

function sourceFinder(catalogue: Catalogue): SearchEnvironment['findSource'] {
  return (index, id) => {
    const { shard, mapping } = catalogue.require(index)
    const document = shard.get(id, true)
    return document && mapping.keptSource.select(parseJson(document.source) as JsonObject)
  }
}
