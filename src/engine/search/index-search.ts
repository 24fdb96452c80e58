import { illegalArgument } from '../errors.js'
import { matchesGlob } from '../mapping/glob.js'
import type { Leaf } from '../segment/snapshot.js'
import type { Sliced } from '../tasks/slices.js'
import type { AggregationCollector, Aggregations, Scoring } from './aggregation/contract.js'
import { withAliasFilter } from './alias-filter.js'
import type { SearchBudget } from './budget.js'
import type { Group } from './collapse.js'
import { collectScorers, type SkippingCollector } from './collect.js'
import type { SearchContext } from './context.js'
import type { HitOrigin } from './fetch/fetch.js'
import type { FieldsSource } from './fetch/options.js'
import type { Hit, TopHits } from './hits/hit.js'
import { TopScores } from './hits/top-scores.js'
import { TopSorted } from './hits/top-sorted.js'
import { type Query, weigh } from './query/query.js'
import type { SearchRequest } from './request.js'
import { bindRescorer } from './rescore.js'
import { type Batch, batches } from './scorer/batch.js'
import { NO_MORE_DOCS, type Scorer } from './scorer/scorer.js'
import type { Cursor } from './search.js'
import { scoreKey, shardDocKey } from './sort/computed-key.js'
import type { SortKey, SortValue } from './sort/sort-key.js'
import type { Weight } from './weight/weight.js'

/**
 * Runs a request's query on one index, and gathers the best hits, the total and the aggregations. The matches pass
 * `min_score`, then the aggregations, then `post_filter`, and only then count as hits.
 */
export class IndexSearch implements SkippingCollector, HitOrigin, Scoring {
  readonly weight: Weight
  /** The keys that the request asked for, and those by which hits are really ordered. A cursor needs a total order. */
  readonly sortKeys: readonly SortKey[]
  readonly orderKeys: readonly SortKey[]
  readonly aggregation: AggregationCollector | undefined
  readonly groupOf: ((hit: Hit) => Group) | undefined
  /** Whether the hits' scores mean anything. */
  readonly scored: boolean
  /** Exact up to the request's count limit. Past it, only known to be greater. */
  total = 0
  maxScore = -Infinity
  terminatedEarly = false

  private readonly postFilter: Weight | undefined
  private readonly top: TopHits | undefined
  private readonly rescorers: ((hits: readonly Hit[]) => Hit[])[]
  /** Under a sort, the best score need not be among the best hits. */
  private readonly tracksMaxScore: boolean
  /** Whether every match must be seen, for more than its count. */
  private readonly exhaustive: boolean
  private totalIsKnown = false
  private leafFilter: Scorer | undefined

  constructor(
    readonly context: SearchContext,
    query: Query,
    private readonly request: SearchRequest,
    cursor: Cursor | undefined,
  ) {
    const { from, size, aggregations, minScore, trackScores } = request
    checkResultWindow(context, from + size)
    this.sortKeys = request.sort.map((clause) => clause.bind(context))
    this.orderKeys = cursor
      ? [...(this.sortKeys.length > 0 ? this.sortKeys : [scoreKey(true)]), shardDocKey(context, false)]
      : this.sortKeys
    this.scored = this.sortKeys.length === 0 || trackScores || this.sortKeys.some((key) => key.type === 'score')
    this.aggregation = aggregations && this.bindAggregations(aggregations, query)
    const needsScores =
      (size > 0 && (this.scored || this.sortKeys.some((key) => key.needsScores))) ||
      minScore !== undefined ||
      this.aggregation?.needsScores ||
      request.fetch.explain
    this.weight = withAliasFilter(context, weigh(query, context, needsScores ? indexBoost(context, request) : 0))
    this.postFilter = request.postFilter && weigh(request.postFilter, context, 0)
    request.fetch.highlight?.check(context)
    this.groupOf = request.collapse?.grouper(context)
    this.rescorers = request.rescorers.map((rescorer) => bindRescorer(rescorer, context))
    this.top = this.topHits(cursor ? cursor.after : this.readSearchAfter())
    this.tracksMaxScore = trackScores && this.top instanceof TopSorted
    this.exhaustive = aggregations !== undefined || request.terminateAfter !== undefined || this.tracksMaxScore
  }

  /** Returns the best hits, best first. */
  *run(budget: SearchBudget): Sliced<Hit[]> {
    const { snapshot } = this.context
    const scorers: (Scorer | undefined)[] = []
    for (const leaf of snapshot.leaves) {
      scorers.push(budget.unlessOverdue(() => this.weight.scorer(leaf)))
      if (budget.isStalling) yield
    }
    if (!this.postFilter && this.request.minScore === undefined && !this.exhaustive) {
      this.countInAdvance(scorers)
      const [first] = scorers
      if (first && this.maySkip) this.top?.anticipate?.(snapshot.leaves[0], first)
    }
    yield* collectScorers(snapshot, (leaf) => scorers[leaf.index], this)
    if (this.aggregation) yield* this.aggregation.finish()
    return this.rescore(this.top?.hits() ?? [])
  }

  get sourceFields(): FieldsSource | undefined {
    return this.request.fetch.sourceFields
  }

  get rescoreWindow(): number {
    return Math.max(0, ...this.request.rescorers.map(({ windowSize }) => windowSize))
  }

  rescore(best: Hit[]): Hit[] {
    return this.rescorers.reduce((hits, rescore) => rescore(hits), best)
  }

  enter(leaf: Leaf): void {
    this.aggregation?.enter(leaf)
    this.top?.enter(leaf)
    this.leafFilter = this.postFilter?.scorer(leaf)
  }

  collect(matches: Batch): void {
    if (this.terminatedEarly) return
    const { minScore } = this.request
    if (minScore !== undefined) dropBelow(matches, minScore)
    const hits = this.postFilter ? this.passingPostFilter(matches) : matches
    this.applyTerminateAfter(matches, hits)
    if (matches.count > 0) this.aggregation?.collect(matches)
    if (hits.count > 0) this.collectHits(hits)
    if (hits === matches) return
    hits.count = 0
    batches.give(hits)
  }

  resume(scorer: Scorer, from: number): number {
    if (this.terminatedEarly) return NO_MORE_DOCS
    if (!this.maySkip) return from
    return this.top?.resume?.(scorer, from) ?? NO_MORE_DOCS
  }

  runEnd(from: number): number {
    return (this.maySkip ? this.top?.runEnd?.(from) : undefined) ?? NO_MORE_DOCS
  }

  private get maySkip(): boolean {
    return !this.exhaustive && (this.totalIsKnown || this.total > this.request.countLimit)
  }

  /** The batch is from the pool. */
  private passingPostFilter({ docs, scores, count }: Batch): Batch {
    const hits = batches.take()
    if (!this.leafFilter) return hits
    hits.docs.set(docs.subarray(0, count))
    hits.scores.set(scores.subarray(0, count))
    hits.count = count
    this.leafFilter.retain(hits, 0)
    return hits
  }

  /** Only hits count toward the limit. The aggregations see every match before the first hit that is over it. */
  private applyTerminateAfter(matches: Batch, hits: Batch): void {
    const allowed = (this.request.terminateAfter ?? Infinity) - this.total
    if (hits.count <= allowed) return
    matches.count = matches.docs.indexOf(hits.docs[allowed])
    hits.count = allowed
    this.terminatedEarly = true
  }

  private collectHits(hits: Batch): void {
    if (!this.totalIsKnown) this.total += hits.count
    this.top?.collect(hits)
    if (!this.tracksMaxScore) return
    for (let entry = 0; entry < hits.count; entry++) this.maxScore = Math.max(this.maxScore, hits.scores[entry])
  }

  /** They are bound before the query, whose scores they may need. If both are faulty, the query's fault is reported. */
  private bindAggregations(aggregations: Aggregations, query: Query): AggregationCollector {
    try {
      return aggregations.collector(this.context, this)
    } catch (error) {
      for (const each of [query, this.request.postFilter]) if (each) weigh(each, this.context.at(''), 0)
      throw error
    }
  }

  private topHits(after: readonly SortValue[] | undefined): TopHits | undefined {
    const { from, size } = this.request
    if (size === 0) return undefined
    const capacity = Math.max(from + size, this.rescoreWindow)
    return this.orderKeys.length > 0
      ? new TopSorted(capacity, this.orderKeys, after, this.groupOf)
      : new TopScores(capacity, this.groupOf)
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
    const { searchAfter, collapse } = this.request
    if (!searchAfter) return undefined
    const keys = this.sortKeys
    if (keys.length === 0) throw illegalArgument('Sort must contain at least one field.')
    if (searchAfter.length !== keys.length)
      throw illegalArgument(`search_after has ${searchAfter.length} value(s) but sort has ${keys.length}.`)
    if (collapse && (keys.length > 1 || keys[0].field !== this.context.field(collapse.field)?.name)) {
      throw illegalArgument(
        'Cannot use [collapse] in conjunction with [search_after] unless the search is sorted on the same field.',
      )
    }
    return keys.map((key, place) => key.fromJson(searchAfter[place]))
  }
}

function indexBoost({ target }: SearchContext, { indexBoosts }: SearchRequest): number {
  const fits = (pattern: string): boolean =>
    [target.name, ...(target.aliases ?? [])].some((name) => matchesGlob(pattern, name))
  return indexBoosts.find(([pattern]) => fits(pattern))?.[1] ?? 1
}

function checkResultWindow(context: SearchContext, window: number): void {
  const limit = context.limit('index.max_result_window')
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
