import { EngineError } from '../errors.js'
import type { JsonObject } from '../json/value.js'
import type { Snapshot } from '../segment/snapshot.js'
import { type Abortable, runInSlices, type Sliced } from '../tasks/slices.js'
import { SearchBudget } from './budget.js'
import { SearchContext, type SearchEnvironment } from './context.js'
import { IndexFailures } from './failure.js'
import { withGroupField, withGroups } from './fetch/groups.js'
import { fetchPage } from './fetch/page.js'
import { IndexSearch } from './index-search.js'
import { fillPool, withPooling } from './pooled-search.js'
import type { Query } from './query/query.js'
import { Ranking } from './ranking.js'
import { ReplyRoom } from './reply-room.js'
import type { SearchRequest } from './request.js'
import type { SortValue } from './sort/sort-key.js'
import type { SearchTarget } from './target.js'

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

/** What stays the same from the start of a search to its reply, also in the searches within collapsed groups. */
interface Run {
  readonly contexts: readonly SearchContext[]
  readonly options: SearchOptions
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
    const budget = new SearchBudget(request.timeoutMs)
    const room = options.room ?? new ReplyRoom()
    return runInSlices(budget.govern(searchAll(request, { contexts, options, budget, room })), options.caller)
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

function* searchAll(request: SearchRequest, run: Run): Sliced<JsonObject> {
  const { contexts, options, budget, room } = run
  const query = yield* resolveQuery(request, contexts)
  const failures = new IndexFailures(contexts.length, options.allowPartialResults !== false)
  const ranking = yield* searchEachIndex(query, request, run, failures)
  failures.check()

  const ranked = ranking.page()
  let page = yield* fetchPage(ranked, request, failures, room)
  failures.check()
  if (request.collapse) {
    const searchGroup = (inGroup: SearchRequest) =>
      searchAll(inGroup, { ...run, contexts: contexts.map((context) => context.at('')) })
    page = yield* withGroups(page, request.collapse, { request, query, searchGroup })
  }

  const { searches } = ranking
  const typedKeys = options.typedKeys === true
  const collectors = searches.flatMap(({ aggregation }) => aggregation ?? [])
  const aggregations = request.aggregations?.reduce(collectors, { typedKeys, maxBuckets: options.maxBuckets, room })
  if (options.cursor && ranked.length > 0) options.cursor.after = ranked[ranked.length - 1].hit.sortValues
  const { total, max_score } = ranking.describe(options.totalAsInteger === true)
  return {
    took: 0,
    timed_out: budget.timedOut,
    terminated_early:
      request.terminateAfter === undefined ? undefined : searches.some(({ terminatedEarly }) => terminatedEarly),
    _shards: failures.describeShards(),
    hits: { total, max_score, hits: page.map(({ json }) => json) },
    aggregations,
    suggest: request.suggestions?.(
      searches.map(({ context }) => context),
      withGroupField(request),
      typedKeys,
    ),
  }
}

/** Does what must be done across all the indices first, and gives the query that each of them then runs. */
function* resolveQuery(request: SearchRequest, contexts: readonly SearchContext[]): Sliced<Query> {
  const query = yield* request.resolveQuery(contexts)
  const suited = fillPool(contexts, [query, ...request.rescorers.map((rescorer) => rescorer.query)])
  // The nearest vectors must not come from an index that is going to fail.
  return suited.length === contexts.length ? query : yield* request.resolveQuery(suited)
}

function* searchEachIndex(query: Query, request: SearchRequest, run: Run, failures: IndexFailures): Sliced<Ranking> {
  const ranking = new Ranking(request)
  for (const context of run.contexts) {
    try {
      const indexSearch = new IndexSearch(context, query, request, run.options.cursor)
      ranking.add(indexSearch, yield* indexSearch.run(run.budget))
    } catch (error) {
      // A lookup in an index that does not exist is the request's fault, and no searched index's.
      if (!(error instanceof EngineError) || error.status === 404) throw error
      failures.add(context, error)
    }
  }
  return ranking
}
