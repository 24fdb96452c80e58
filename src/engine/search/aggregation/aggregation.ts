import { EngineError } from '../../errors.js'
import type { Json, JsonObject } from '../../json/value.js'
import type { Leaf } from '../../segment/snapshot.js'
import type { Sliced } from '../../tasks/slices.js'
import type { SearchContext } from '../context.js'
import type { AggregationList } from './aggregation-list.js'

/** Elasticsearch's default for `search.max_buckets`. */
export const MAX_BUCKETS = 65_536

/**
 * Documents, each with the bucket of the enclosing aggregation that it fell into. Documents never go down, here or
 * from one call to the next, and one repeats when it fell into several buckets. There are at most `BATCH_CAPACITY`.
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
  /** `isNested` is false when every row will be in bucket 0. It throws if the index's mapping does not suit. */
  bind(context: SearchContext, isNested: boolean): Bound
  /** The result for one enclosing bucket. Only the buckets that reach the reply are ever worked out. */
  reduce(parts: readonly Part<Bound>[], reduction: Reduction): JsonObject
  /** For ordering by this aggregation: the names of its values. If there is only one, it need not be named. */
  readonly valueNames?: readonly string[]
  value?(parts: readonly Part<Bound>[], name: string): number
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

  constructor(readonly typedKeys: boolean) {}

  /** Counts buckets that go into the reply. Call it before making them. */
  addBuckets(count: number): void {
    this.buckets += count
    this.checkRoom(0)
  }

  /** Throws unless this many more buckets would fit. */
  checkRoom(count: number): void {
    if (this.buckets + count <= MAX_BUCKETS) return
    const reason = `Trying to create too many buckets. Must be less than or equal to: [${MAX_BUCKETS}]. Use a wider interval, a smaller size or a narrower query.`
    throw new EngineError('too_many_buckets_exception', reason, { details: { max_buckets: MAX_BUCKETS } })
  }
}
