import { illegalArgument, validationFailed } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import type { Resolution } from '../indices/resolution.js'
import type { JsonObject } from '../json/value.js'
import { NO_TOTAL, parseSearchRequest } from '../search/request.js'
import { type SearchOptions, search } from '../search/search.js'
import { splitPointInTime } from './point-in-time-routes.js'
import { startScroll } from './scroll-routes.js'

/** A search as `_search` or one entry of `_msearch` describes it. */
export interface SearchCall {
  readonly indices: readonly string[]
  readonly resolution: Resolution
  readonly body: JsonObject
  /** How long to keep a scroll, if one is wanted. */
  readonly scrollMs?: number
  readonly options: SearchOptions
}

/** Checks all that can be checked without the indices, and returns what runs the search. */
export function prepareSearch(call: SearchCall, catalogue: Catalogue): () => Promise<JsonObject> {
  const { indices, resolution, scrollMs, options } = call
  const { pit, rest } = splitPointInTime(call.body)
  // A plain number cannot say "at least", and a scroll promises every hit.
  const needsExactTotal = options.totalAsInteger || scrollMs !== undefined
  const request = parseSearchRequest(needsExactTotal ? { track_total_hits: true, ...rest } : rest)
  if (options.totalAsInteger && request.countLimit !== Infinity && request.countLimit !== NO_TOTAL) {
    throw illegalArgument(
      `[rest_total_hits_as_int] cannot be used if the tracking of total hits is not accurate, got ${request.countLimit}`,
    )
  }
  if (options.poolsStatistics !== undefined && rest.knn !== undefined)
    throw illegalArgument(
      'cannot set [search_type] when using [knn] search, since the search type is determined automatically',
    )
  if (pit && indices.length > 0)
    throw validationFailed('[indices] cannot be used with point in time. Do not specify any index with point in time.')
  if (pit && scrollMs !== undefined) throw validationFailed('using [point in time] is not allowed in a scroll context')

  return async () => {
    if (pit) {
      const held = catalogue.pointsInTime.use(pit.id, pit.keepAliveMs)
      return { pit_id: pit.id, ...(await search(held.targets, request, options)) }
    }
    const targets = catalogue.resolveTargets(indices, resolution)
    // Resolving the names of `indices_boost` refuses one that no index has.
    const boosted = request.indexBoosts.map(([pattern]) => pattern)
    if (boosted.length > 0) catalogue.resolve(boosted, resolution)
    return scrollMs === undefined
      ? search(targets, request, options)
      : startScroll(catalogue, targets, request, scrollMs, options)
  }
}
