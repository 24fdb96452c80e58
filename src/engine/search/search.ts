import { EngineError, illegalArgument } from '../errors.js'
import { jsonFloat } from '../json/java-number.js'
import type { Json, JsonObject } from '../json/value.js'
import type { Snapshot } from '../segment/snapshot.js'
import { type Abortable, runInSlices, type Sliced } from '../tasks/slices.js'
import { SearchContext } from './context.js'
import { describeFailure, type IndexFailure, SearchFailure } from './failure.js'
import { hitFetcher } from './fetch.js'
import type { Hit } from './hits/hit.js'
import { IndexSearch } from './index-search.js'
import { NO_TOTAL, type SearchRequest } from './request.js'
import { compareRows } from './sort/sort-key.js'
import type { SearchTarget } from './target.js'

/** What the query string says about a search, apart from its body. */
export interface SearchOptions {
  readonly typedKeys?: boolean
  readonly totalAsInteger?: boolean
  /** Whether the indices that could be searched are enough for a reply. Defaults to true. */
  readonly allowPartialResults?: boolean
  readonly caller?: Abortable
}

interface RankedHit {
  readonly hit: Hit
  readonly origin: IndexSearch
}

/** Searches each index with its own statistics, merges the results, and fetches the hits that made the page. */
export async function search(
  targets: readonly SearchTarget[],
  request: SearchRequest,
  options: SearchOptions,
): Promise<JsonObject> {
  const startedAt = performance.now()
  const snapshots: Snapshot[] = []
  try {
    for (const target of targets) snapshots.push(await target.acquire())
    const now = Date.now()
    const contexts = targets.map((target, place) => new SearchContext(target, snapshots[place], now))
    const reply = await runInSlices(searchAll(contexts, request, options), options.caller)
    return { took: Math.round(performance.now() - startedAt), ...reply }
  } finally {
    for (const snapshot of snapshots) snapshot.release()
  }
}

function* searchAll(
  contexts: readonly SearchContext[],
  request: SearchRequest,
  options: SearchOptions,
): Sliced<JsonObject> {
  const searches: IndexSearch[] = []
  const failures: IndexFailure[] = []
  for (const context of contexts) {
    try {
      const indexSearch = new IndexSearch(context, request)
      yield* indexSearch.run()
      searches.push(indexSearch)
    } catch (error) {
      if (!(error instanceof EngineError)) throw error
      failures.push({ index: context.target.name, error })
    }
  }
  if (failures.length > 0 && searches.length === 0) throw new SearchFailure(failures)
  if (failures.length > 0 && options.allowPartialResults === false)
    throw new SearchFailure(failures, 'Partial shards failure')

  const ranked = mergeHits(searches)
  const collectors = searches.flatMap(({ aggregation }) => aggregation ?? [])
  return {
    timed_out: searches.some(({ timedOut }) => timedOut),
    terminated_early:
      request.terminateAfter === undefined ? undefined : searches.some(({ terminatedEarly }) => terminatedEarly),
    _shards: {
      total: contexts.length,
      successful: searches.length,
      skipped: 0,
      failed: failures.length,
      failures: failures.length > 0 ? failures.map(describeFailure) : undefined,
    },
    hits: {
      total: describeTotal(searches, request.countLimit, options.totalAsInteger === true),
      max_score: describeMaxScore(searches, ranked, request),
      hits: yield* fetchHits(ranked.slice(request.from, request.from + request.size), request),
    },
    aggregations:
      searches.length > 0
        ? request.aggregations?.reduce(collectors, { typedKeys: options.typedKeys === true })
        : undefined,
  }
}

/** Equal hits go by the order of their indices, which a stable sort keeps. */
function mergeHits(searches: readonly IndexSearch[]): RankedHit[] {
  const ranked = searches.flatMap((origin) => origin.hits().map((hit) => ({ hit, origin })))
  if (searches.length < 2 || ranked.length === 0) return ranked
  const keys = ranked[0].origin.sortKeys
  if (keys.length === 0) return ranked.sort((left, right) => right.hit.score - left.hit.score)
  for (const { origin } of ranked) {
    const place = keys.findIndex((key, at) => (key.type === 'string') !== (origin.sortKeys[at].type === 'string'))
    if (place < 0) continue
    const types = `${keys[place].type} in [${ranked[0].origin.context.target.name}] and ${origin.sortKeys[place].type} in [${origin.context.target.name}]`
    throw illegalArgument(`Can't sort on the field at place ${place + 1} of [sort]: it is ${types}`)
  }
  return ranked.sort((left, right) => compareRows(keys, left.hit.sortValues, right.hit.sortValues))
}

function* fetchHits(page: readonly RankedHit[], request: SearchRequest): Sliced<JsonObject[]> {
  const fetchers = new Map<IndexSearch, (hit: Hit) => JsonObject>()
  const hits: JsonObject[] = []
  for (const { hit, origin } of page) {
    try {
      const fetch = fetchers.get(origin) ?? hitFetcher(origin, request.fetch)
      fetchers.set(origin, fetch)
      hits.push(fetch(hit))
    } catch (error) {
      throw error instanceof EngineError ? new SearchFailure([{ index: origin.context.target.name, error }]) : error
    }
    if (hits.length % 32 === 0) yield
  }
  return hits
}

function describeTotal(searches: readonly IndexSearch[], limit: number, asInteger: boolean): Json | undefined {
  if (limit === NO_TOTAL) return asInteger ? NO_TOTAL : undefined
  const total = searches.reduce((sum, one) => sum + one.total, 0)
  if (asInteger) return total
  return total > limit ? { value: limit, relation: 'gte' } : { value: total, relation: 'eq' }
}

function describeMaxScore(
  searches: readonly IndexSearch[],
  ranked: readonly RankedHit[],
  request: SearchRequest,
): Json {
  if (searches.length === 0) return jsonFloat(0)
  const tracked = Math.max(...searches.map(({ maxScore }) => maxScore))
  if (tracked > -Infinity) return jsonFloat(tracked)
  return request.sort.length === 0 && ranked.length > 0 ? jsonFloat(ranked[0].hit.score) : null
}
