import { EngineError } from '../../errors.js'
import type { Json } from '../../json/value.js'
import type { Leaf } from '../../segment/snapshot.js'
import type { Sliced } from '../../tasks/slices.js'
import type { ReplyRoom } from '../reply-room.js'
import type { AggregationList } from './aggregation-list.js'
import type { Result } from './result.js'
import type { Scope } from './scope.js'

/** Elasticsearch's default for `search.max_buckets`. */
const DEFAULT_MAX_BUCKETS = 65_536
/** What a bucket or a result is taken to add to the reply, apart from its keys and values. */
export const ENTRY_BYTES = 96

/**
 * Documents, each with the bucket of the enclosing aggregation that it fell into. Documents never go down, and one
 * repeats when it fell into several buckets. There are at most `BATCH_CAPACITY`. From one call to the next, each
 * bucket's documents rise; but among nested objects, a call may go back over the last document's for other buckets.
 */
export interface Rows {
  readonly docs: Int32Array
  readonly buckets: Int32Array
  readonly count: number
  /** Every bucket's number is below this. */
  readonly bucketCount: number
}

/** Gathers one aggregation over one index, for all of the enclosing buckets at once. */
export interface Aggregator {
  enter(leaf: Leaf): void
  /** The rows must not be changed, and are only valid during the call. */
  collect(rows: Rows): void
  /** Called after the last match, for a pass of its own. */
  finish?(): Sliced<void>
}

/** A bucket that no document of an index fell into. */
export const EMPTY = -1
/** A bucket that is only there to fill a gap, or that another index alone has. */
export const ABSENT = -2

/** One index's share of a bucket. A bucket has one part for each index searched, in the same order throughout. */
export interface Part<Bound = Aggregator> {
  readonly aggregator: Bound
  readonly bucket: number
}

/** One aggregation of a request, parsed, and not yet tied to any index. */
export interface Aggregation<Bound extends Aggregator = Aggregator> {
  /** What `typed_keys` calls it. */
  typeName(parts: readonly Part<Bound>[]): string
  /** It throws if the index's mapping does not suit. */
  bind(scope: Scope): Bound
  /** The result for one enclosing bucket. Only the buckets that reach the reply are ever worked out. */
  reduce(parts: readonly Part<Bound>[], reduction: Reduction): Result
  /** For ordering by this aggregation: the names of its values. If there is only one, it need not be named. */
  readonly valueNames?: readonly string[]
  value?(parts: readonly Part<Bound>[], name: string): number
  /** For a histogram: whether it has its empty buckets too, as a pipeline that goes from each to the next needs. */
  readonly fillsGaps?: boolean
  /** For ordering by what is inside an aggregation that has exactly one bucket. */
  readonly inside?: { readonly children: AggregationList; parts(parts: readonly Part<Bound>[]): Part<AggregatorList>[] }
}

/** The aggregators of sibling aggregations, in their order. */
export type AggregatorList = readonly Aggregator[]

/** Parses what follows an aggregation's type. */
export type AggregationParser = (body: Json, name: string, children: AggregationList) => Aggregation

/** The making of one reply. */
export class Reduction {
  private buckets = 0

  constructor(
    readonly typedKeys: boolean,
    readonly room: ReplyRoom,
    private readonly maxBuckets: number | undefined,
  ) {}

  /** Counts buckets that go into the reply. Call it before making them. */
  addBuckets(count: number): void {
    this.buckets += count
    this.checkRoom(0)
    this.room.take(count * ENTRY_BYTES)
  }

  /** Throws unless this many more buckets would fit. */
  checkRoom(count: number): void {
    checkBucketCount(this.buckets + count, this.maxBuckets)
    this.room.check(count * ENTRY_BYTES)
  }
}

export function checkBucketCount(count: number, maxBuckets = DEFAULT_MAX_BUCKETS): void {
  if (count <= maxBuckets) return
  const reason = `Trying to create too many buckets. Must be less than or equal to: [${maxBuckets}]. Use a wider interval, a smaller size or a narrower query, or change the [search.max_buckets] cluster level setting.`
  throw new EngineError('too_many_buckets_exception', reason, { details: { max_buckets: maxBuckets } })
}
