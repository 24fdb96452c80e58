import { EngineError, illegalArgument } from '../errors.js'
import type { Leaf } from '../segment/snapshot.js'
import type { Sliced } from '../tasks/slices.js'
import type { AggregationCollector } from './aggregation/contract.js'
import { collectScorers, type SkippingCollector } from './collect.js'
import type { SearchContext } from './context.js'
import type { Hit, TopHits } from './hits/hit.js'
import { TopScores } from './hits/top-scores.js'
import { TopSorted } from './hits/top-sorted.js'
import type { Query } from './query/query.js'
import type { SearchRequest } from './request.js'
import type { Batch } from './scorer/batch.js'
import { NO_MORE_DOCS, type Scorer } from './scorer/scorer.js'
import type { SortKey, SortValue } from './sort/sort-key.js'
import type { Weight } from './weight/weight.js'

const DEFAULT_RESULT_WINDOW = 10_000

/**
 * Runs a request's query on one index, and gathers the best hits, the total and the aggregations. The matches pass
 * `min_score`, then the aggregations, then `post_filter`, and only then count as hits.
 */
export class IndexSearch implements SkippingCollector {
  readonly weight: Weight
  readonly sortKeys: readonly SortKey[]
  readonly aggregation: AggregationCollector | undefined
  /** Whether the hits' scores mean anything. */
  readonly scored: boolean
  /** Exact up to the request's count limit. Past it, only known to be greater. */
  total = 0
  maxScore = -Infinity
  timedOut = false
  terminatedEarly = false

  private readonly postFilter: Weight | undefined
  private readonly top: TopHits | undefined
  private readonly deadline: number
  /** Whether every match must be seen, for more than its count. */
  private readonly exhaustive: boolean
  private totalIsKnown = false
  private leafFilter: Scorer | undefined

  constructor(
    readonly context: SearchContext,
    private readonly request: SearchRequest,
  ) {
    const { from, size, aggregations, minScore, trackScores, timeoutMs } = request
    checkResultWindow(context, from + size)
    this.sortKeys = request.sort.map((clause) => clause.bind(context))
    this.scored = this.sortKeys.length === 0 || trackScores || this.sortKeys.some((key) => key.type === 'score')
    const needsScores = (size > 0 && this.scored) || minScore !== undefined || aggregations?.needsScores
    this.weight = weigh(request.query, context, needsScores ? 1 : 0)
    this.postFilter = request.postFilter && weigh(request.postFilter, context, 0)
    this.aggregation = aggregations?.collector(context)

    const after = this.readSearchAfter()
    if (size > 0)
      this.top =
        this.sortKeys.length > 0 ? new TopSorted(from + size, this.sortKeys, after) : new TopScores(from + size)
    this.exhaustive =
      aggregations !== undefined ||
      request.terminateAfter !== undefined ||
      (trackScores && this.top instanceof TopSorted)
    this.deadline = timeoutMs === undefined || timeoutMs <= 0 ? Infinity : performance.now() + timeoutMs
  }

  *run(): Sliced<void> {
    const { snapshot } = this.context
    const scorers = snapshot.leaves.map((leaf) => this.weight.scorer(leaf))
    if (!this.postFilter && this.request.minScore === undefined && !this.exhaustive) this.countInAdvance(scorers)
    yield* collectScorers(snapshot, (leaf) => scorers[leaf.index], this)
    if (this.aggregation) yield* this.aggregation.finish()
  }

  hits(): Hit[] {
    return this.top?.hits() ?? []
  }

  enter(leaf: Leaf): void {
    this.aggregation?.enter(leaf)
    this.top?.enter(leaf)
    this.leafFilter = this.postFilter?.scorer(leaf)
  }

  collect(batch: Batch): void {
    const { minScore, terminateAfter } = this.request
    if (minScore !== undefined) dropBelow(batch, minScore)
    if (terminateAfter !== undefined && this.total + batch.count > terminateAfter) {
      batch.count = terminateAfter - this.total
      this.terminatedEarly = true
    }
    if (batch.count > 0) this.aggregation?.collect(batch)
    if (this.leafFilter) this.leafFilter.retain(batch, 0)
    else if (this.postFilter) batch.count = 0
    if (batch.count === 0) return

    if (!this.totalIsKnown) this.total += batch.count
    this.top?.collect(batch)
    if (!this.request.trackScores || !this.top) return
    for (let entry = 0; entry < batch.count; entry++) this.maxScore = Math.max(this.maxScore, batch.scores[entry])
  }

  resume(scorer: Scorer, from: number): number {
    this.timedOut ||= this.deadline !== Infinity && performance.now() > this.deadline
    if (this.timedOut || this.terminatedEarly) return NO_MORE_DOCS
    if (!this.maySkip) return from
    return this.top?.resume?.(scorer, from) ?? NO_MORE_DOCS
  }

  runEnd(from: number): number {
    return (this.maySkip ? this.top?.runEnd?.(from) : undefined) ?? NO_MORE_DOCS
  }

  private get maySkip(): boolean {
    return !this.exhaustive && (this.totalIsKnown || this.total > this.request.countLimit)
  }

  /** Scorers often know how many matches they have, or at least that there are too many to count. */
  private countInAdvance(scorers: readonly (Scorer | undefined)[]): void {
    let least = 0
    let most = 0
    for (const { index, deletedCount, segment } of this.context.snapshot.leaves) {
      least += Math.max(0, (scorers[index]?.minCount ?? 0) - deletedCount - segment.data.nestedCount)
      most += Math.min(scorers[index]?.maxCount ?? 0, segment.docCount - deletedCount)
    }
    this.totalIsKnown = least === most || least > this.request.countLimit
    if (this.totalIsKnown) this.total = least
  }

  private readSearchAfter(): SortValue[] | undefined {
    const { searchAfter } = this.request
    if (!searchAfter) return undefined
    const keyCount = this.sortKeys.length
    if (keyCount === 0) throw illegalArgument('Sort must contain at least one field.')
    if (searchAfter.length !== keyCount)
      throw illegalArgument(`search_after has ${searchAfter.length} value(s) but sort has ${keyCount}.`)
    return this.sortKeys.map((key, place) => key.fromJson(searchAfter[place]))
  }
}

/** Makes a query's weight, and reports what does not suit the index as Elasticsearch does. */
export function weigh(query: Query, context: SearchContext, boost: number): Weight {
  try {
    return query.weight(context, boost)
  } catch (error) {
    if (!(error instanceof EngineError) || KEPT_ERROR_TYPES.has(error.type)) throw error
    throw context.error(`failed to create query: ${error.message}`, error)
  }
}

const KEPT_ERROR_TYPES = new Set(['query_shard_exception', 'parsing_exception', 'parse_exception'])

function checkResultWindow({ target }: SearchContext, window: number): void {
  const limit = Number(target.setting('index.max_result_window') ?? DEFAULT_RESULT_WINDOW)
  if (window <= limit) return
  throw illegalArgument(
    `Result window is too large, from + size must be less than or equal to: [${limit}] but was [${window}]. Page with [search_after], or change the [index.max_result_window] index level setting.`,
  )
}

function dropBelow(batch: Batch, minScore: number): void {
  const { docs, scores, count } = batch
  let kept = 0
  for (let entry = 0; entry < count; entry++) {
    if (scores[entry] < minScore) continue
    docs[kept] = docs[entry]
    scores[kept++] = scores[entry]
  }
  batch.count = kept
}
