import { EngineError } from '../errors.js'
import type { Json, JsonObject } from '../json/value.js'
import type { Snapshot } from '../segment/snapshot.js'
import { type Abortable, runInSlices, type Sliced } from '../tasks/slices.js'
import { SearchBudget } from './budget.js'
import type { Collapse } from './collapse.js'
import { SearchContext, type SearchEnvironment } from './context.js'
import { describeFailure, type IndexFailure, SearchFailure } from './failure.js'
import { docValueFields } from './fetch/docvalue-fields.js'
import { type HitFetcher, type HitOrigin, hitFetcher } from './fetch/fetch.js'
import { parseFieldRequest } from './fetch/field-requests.js'
import { checkInnerWindow } from './fetch/inner-hits.js'
import type { FetchOptions } from './fetch/options.js'
import { IndexSearch } from './index-search.js'
import { fillPool, withPooling } from './pooled-search.js'
import { MATCH_ALL } from './query/match-all.js'
import type { Query } from './query/query.js'
import { type RankedHit, Ranking } from './ranking.js'
import { ReplyRoom } from './reply-room.js'
import type { SearchRequest } from './request.js'
import { plainRetrieval } from './retrieval/retrieval.js'
import type { SortValue } from './sort/sort-key.js'
import type { SearchTarget } from './target.js'
import { allOf } from './weight/compound.js'

/** How far a walk through all the hits has come. Each search that is given it starts there, and moves it on. */
export interface Cursor {
  after: readonly SortValue[] | undefined
}

/** What a search needs apart from its body. */
export interface SearchOptions extends Pick<SearchEnvironment, 'findSource' | 'maxBuckets'> {
  readonly typedKeys?: boolean
  readonly totalAsInteger?: boolean
  /** Whether the indices that could be searched are enough for a reply. Defaults to true. */
  readonly allowPartialResults?: boolean
  /** Whether several indices score as if they were one. */
  readonly poolsStatistics?: boolean
  readonly cursor?: Cursor
  readonly caller?: Abortable
  /** For a reply that holds several searches. */
  readonly room?: ReplyRoom
}

/** What one search may use up. */
interface Means {
  readonly budget: SearchBudget
  readonly room: ReplyRoom
}

/** Searches each index with its own statistics, merges the results, and fetches the hits that made the page. */
export async function search(
  targets: readonly SearchTarget[],
  request: SearchRequest,
  options: SearchOptions,
): Promise<JsonObject> {
  const startedAt = performance.now()
  const environment = {
    now: Date.now(),
    size: request.size,
    findSource: options.findSource,
    maxBuckets: options.maxBuckets,
  }
  const run = (contexts: SearchContext[]) => {
    const means = { budget: new SearchBudget(request.timeoutMs), room: options.room ?? new ReplyRoom() }
    return runInSlices(means.budget.govern(searchAll(contexts, request, options, means)), options.caller)
  }
  const pools = targets.length > 1 && (options.poolsStatistics || request.poolsStatistics)
  const reply = await withContexts(targets, environment, pools ? (contexts) => withPooling(contexts, run) : run)
  return Object.assign(reply, { took: Math.round(performance.now() - startedAt) })
}

/** Holds the targets' snapshots for as long as the work takes. */
export async function withContexts<Result>(
  targets: readonly SearchTarget[],
  environment: SearchEnvironment,
  work: (contexts: SearchContext[]) => Result | Promise<Result>,
): Promise<Result> {
  const snapshots: Snapshot[] = []
  try {
    for (const target of targets) snapshots.push(await target.acquire())
    return await work(targets.map((target, place) => new SearchContext(target, snapshots[place], environment, place)))
  } finally {
    for (const snapshot of snapshots) snapshot.release()
  }
}

function* searchAll(
  contexts: readonly SearchContext[],
  request: SearchRequest,
  options: SearchOptions,
  means: Means,
): Sliced<JsonObject> {
  const { budget, room } = means
  const overAll = yield* request.resolveQuery(contexts)
  const suited = fillPool(contexts, [overAll, ...request.rescorers.map((rescorer) => rescorer.query)])
  // The nearest vectors must not come from an index that is going to fail.
  const query = suited.length === contexts.length ? overAll : yield* request.resolveQuery(suited)
  const ranking = new Ranking(request)
  const failures: IndexFailure[] = []
  for (const context of contexts) {
    try {
      const indexSearch = new IndexSearch(context, query, request, options.cursor)
      ranking.add(indexSearch, yield* indexSearch.run(budget))
    } catch (error) {
      // A lookup in an index that does not exist is the request's fault, and no searched index's.
      if (!(error instanceof EngineError) || error.status === 404) throw error
      failures.push({ index: context.target.name, error })
    }
  }
  const { searches } = ranking
  checkFailures(failures, contexts.length, options)
  const ranked = ranking.page()
  const { page, hits } = yield* fetchHits(ranked, request, failures, room)
  checkFailures(failures, contexts.length, options)
  if (request.collapse) yield* addGroups(hits, page, request.collapse, { contexts, query, request, options, means })
  const collectors = searches.flatMap(({ aggregation }) => aggregation ?? [])
  const aggregations =
    searches.length > 0
      ? request.aggregations?.reduce(collectors, {
          typedKeys: options.typedKeys === true,
          maxBuckets: options.maxBuckets,
          room,
        })
      : undefined
  if (options.cursor && ranked.length > 0) options.cursor.after = ranked[ranked.length - 1].hit.sortValues
  const { total, max_score } = ranking.describe(options.totalAsInteger === true)
  return {
    took: 0,
    timed_out: budget.timedOut,
    terminated_early:
      request.terminateAfter === undefined ? undefined : searches.some(({ terminatedEarly }) => terminatedEarly),
    _shards: {
      total: contexts.length,
      successful: contexts.length - failures.length,
      skipped: 0,
      failed: failures.length,
      failures: failures.length > 0 ? failures.map(describeFailure) : undefined,
    },
    hits: { total, max_score, hits },
    aggregations,
    suggest: request.suggestions?.(
      searches.map(({ context }) => context),
      withGroupField(request),
      options.typedKeys === true,
    ),
  }
}

function checkFailures(failures: readonly IndexFailure[], indexCount: number, options: SearchOptions): void {
  if (failures.length === 0) return
  if (failures.length === indexCount) throw new SearchFailure(failures)
  if (options.allowPartialResults === false) throw new SearchFailure(failures, 'Partial shards failure')
}

/** An index that cannot show its hits is added to the failures, and its hits are left off the page. */
function* fetchHits(
  ranked: readonly RankedHit[],
  request: SearchRequest,
  failures: IndexFailure[],
  room: ReplyRoom,
): Sliced<{ page: RankedHit[]; hits: JsonObject[] }> {
  const fetchers = new Map<IndexSearch, HitFetcher>()
  const failed = new Set<IndexSearch>()
  const hits: JsonObject[] = []
  for (const [place, { hit, origin }] of ranked.entries()) {
    if (failed.has(origin)) continue
    try {
      const fetch = fetchers.get(origin) ?? hitFetcher(shownOrigin(origin, request), request.fetch)
      fetchers.set(origin, fetch)
      hits[place] = fetch(hit)
    } catch (error) {
      if (!(error instanceof EngineError)) throw error
      failed.add(origin)
      failures.push({ index: origin.context.target.name, error })
    }
    if (hits[place]) room.takeHit(hits[place])
    if (place % 16 === 15 || SearchBudget.current?.isStalling) yield
  }
  const isShown = (_entry: unknown, place: number): boolean => !failed.has(ranked[place].origin)
  return { page: ranked.filter(isShown), hits: hits.filter(isShown) }
}

/** The documents of completions show their group too, though they are not collapsed. */
function withGroupField({ fetch, collapse }: SearchRequest): FetchOptions {
  if (!collapse) return fetch
  return { ...fetch, fields: [docValueFields([parseFieldRequest(collapse.field)]), ...fetch.fields] }
}

interface Running {
  readonly contexts: readonly SearchContext[]
  readonly query: Query
  readonly request: SearchRequest
  readonly options: SearchOptions
  readonly means: Means
}

/** Gives each collapsed hit its group's value, and its inner hits, each of which is a search within the group. */
function* addGroups(
  hits: JsonObject[],
  page: readonly RankedHit[],
  collapse: Collapse,
  running: Running,
): Sliced<void> {
  const { contexts, query, request, options, means } = running
  for (const [place, { hit, origin }] of page.entries()) {
    const group = origin.groupOf?.(hit) ?? null
    const members = collapse.members(group)
    // A search with no query has only the group's filter here, so its inner hits score 0.
    const inGroup = plainRetrieval({
      weight: (context, boost) =>
        allOf([query.weight(context, query === MATCH_ALL ? 0 : boost), members.weight(context, 0)]),
    })
    const innerHits: [string, Json][] = Object.entries((hits[place].inner_hits ?? {}) as Record<string, Json>)
    for (const inner of collapse.innerHits) {
      checkInnerWindow(origin.context, inner)
      const whole = {
        collapse: undefined,
        aggregations: undefined,
        suggestions: undefined,
        searchAfter: undefined,
        minScore: undefined,
        terminateAfter: undefined,
        indexBoosts: [],
        rescorers: [],
        countLimit: Infinity,
      }
      const reply = yield* searchAll(
        contexts.map((context) => context.at('')),
        { ...request, ...whole, ...inner, ...inGroup },
        options,
        means,
      )
      innerHits.push([inner.name ?? '', { hits: reply.hits }])
    }
    const value = collapse.describe(origin.context, group)
    const fields = value
      ? { ...(hits[place].fields as JsonObject | undefined), [collapse.field]: value }
      : hits[place].fields
    hits[place] = {
      ...hits[place],
      fields,
      inner_hits: innerHits.length > 0 ? Object.fromEntries(innerHits) : undefined,
    }
  }
}

/** Elasticsearch shows no sort values where collapsed hits are sorted by score alone, in either direction. */
function shownOrigin({ context, weight, scored, sortKeys }: HitOrigin, { collapse }: SearchRequest): HitOrigin {
  const hidesSort = collapse !== undefined && sortKeys.length === 1 && sortKeys[0].type === 'score'
  return { context, weight, scored, sortKeys: hidesSort ? [] : sortKeys }
}
