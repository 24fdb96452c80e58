import type { JsonObject } from '../../../json/value.js'
import type { Leaf } from '../../../segment/snapshot.js'
import { SearchBudget } from '../../budget.js'
import { type HitFetcher, hitFetcher } from '../../fetch/fetch.js'
import type { FetchOptions } from '../../fetch/options.js'
import { BoundedHeap } from '../../hits/bounded-heap.js'
import { compareDocs, type Hit } from '../../hits/hit.js'
import { sizeOf } from '../../reply-room.js'
import { scoreKey } from '../../sort/computed-key.js'
import { compareRows, type SortClause, type SortKey, type SortReader } from '../../sort/sort-key.js'
import type { Aggregator, Rows } from '../aggregation.js'
import { tally, valueAt, withRoom } from '../per-bucket.js'
import type { Scope } from '../scope.js'

export interface TopHitsRequest {
  readonly from: number
  readonly size: number
  readonly sort: readonly SortClause[]
  /** Whether the hits show their scores. */
  readonly scored: boolean
  readonly fetch: FetchOptions
}

const HIT_BYTES = 256

/** Keeps the best hits of each bucket in one index. Only those that reach the reply are fetched. */
export class HitKeeper implements Aggregator {
  readonly keys: readonly SortKey[]
  counts = new Int32Array(0)
  private maxScores = new Float64Array(0)
  private readonly heaps: (BoundedHeap<Hit> | undefined)[] = []
  private readonly needsScores: boolean
  /** By bucket: a document of this segment that has a greater rank by the first key cannot get in. */
  private cutoffs = new Float64Array(0)
  private leaf!: Leaf
  private readers: SortReader[] = []
  private fetcher: HitFetcher | undefined

  constructor(
    private readonly scope: Scope,
    private readonly request: TopHitsRequest,
  ) {
    const { sort, scored, fetch } = request
    this.keys = sort.length > 0 ? sort.map((clause) => clause.bind(scope.context)) : [scoreKey(true)]
    this.needsScores = scored || this.keys.some((key) => key.type === 'score' || key.needsScores)
    scope.matches.needsScores ||= this.needsScores || fetch.explain
  }

  enter(leaf: Leaf): void {
    this.leaf = leaf
    this.readers = this.keys.map((key) => key.reader(leaf))
    this.cutoffs.fill(Infinity)
  }

  collect({ docs, buckets, count, bucketCount }: Rows): void {
    this.counts = withRoom(this.counts, bucketCount)
    this.maxScores = withRoom(this.maxScores, bucketCount)
    this.cutoffs = withRoom(this.cutoffs, bucketCount, Infinity)
    tally(this.counts, buckets, count)
    const { maxScores, cutoffs, needsScores, scope } = this
    const [first] = this.readers
    const hasOneKey = this.keys.length === 1
    const isByScore = this.keys[0].type === 'score'
    for (let row = 0; row < count; row++) {
      const bucket = buckets[row]
      const score = needsScores ? scope.matches.scoreOf(docs[row]) : 0
      if (score > maxScores[bucket]) maxScores[bucket] = score
      const rank = first.rank(docs[row], score)
      // Of equals the earlier document stays, but equal ranks only mean equal values if they are scores or whole.
      const losesTie = rank === cutoffs[bucket] && hasOneKey && (isByScore || Number.isSafeInteger(rank))
      if (rank <= cutoffs[bucket] && !losesTie) this.offer(bucket, docs[row], score)
    }
  }

  /** Best first. */
  hitsIn(bucket: number): Hit[] {
    const hits = this.heaps[bucket]?.sorted() ?? []
    return this.isSorted ? hits : this.scope.matches.scoring.rescore(hits)
  }

  maxScoreIn(bucket: number): number {
    return valueAt(this.maxScores, bucket)
  }

  fetch(hit: Hit): JsonObject {
    this.fetcher ??= this.makeFetcher()
    return withOneLevelOfInnerHits(this.fetcher(hit))
  }

  private get isSorted(): boolean {
    return this.request.sort.length > 0
  }

  private makeFetcher(): HitFetcher {
    const { context, matches } = this.scope
    // As in Elasticsearch, the query's names reach under `nested`, and its inner hits do not.
    for (const [name, query] of matches.context.namedQueries) {
      if (context !== matches.context)
        context.namedQueries.set(name, { weight: (inner, boost) => query.weight(inner.at(''), boost) })
    }
    const { scored, fetch } = this.request
    const inherited = fetch.sourceFields ? undefined : matches.scoring.sourceFields
    return hitFetcher(
      { context, weight: matches.scoring.weight, sortKeys: this.isSorted ? this.keys : [], scored },
      inherited ? { ...fetch, fields: [...fetch.fields, inherited] } : fetch,
    )
  }

  private offer(bucket: number, doc: number, score: number): void {
    const { leaf, readers, request } = this
    this.heaps[bucket] ??= new BoundedHeap(
      Math.max(request.from + request.size, this.isSorted ? 0 : this.scope.matches.scoring.rescoreWindow),
      this.compare,
    )
    const heap = this.heaps[bucket]
    const hit = { leaf, doc, score, sortValues: readers.map((reader) => reader.value(doc, score)) }
    if (!heap.worst) SearchBudget.current?.gather(HIT_BYTES + sizeOf(hit.sortValues))
    if (!heap.worst || this.compare(hit, heap.worst) < 0) heap.add(hit)
    if (heap.worst) this.cutoffs[bucket] = readers[0].rankOf(heap.worst.sortValues[0])
  }

  private readonly compare = (left: Hit, right: Hit): number =>
    compareRows(this.keys, left.sortValues, right.sortValues) || compareDocs(left, right)
}

type InnerHits = Record<string, { hits: JsonObject & { hits: JsonObject[] } }>

/** Elasticsearch copies the search's inner hits for `top_hits`, and leaves out those inside them. */
function withOneLevelOfInnerHits(hit: JsonObject): JsonObject {
  for (const { hits } of Object.values((hit.inner_hits ?? {}) as InnerHits))
    for (const inner of hits.hits) Object.assign(inner, { inner_hits: undefined })
  return hit
}
