import type { Leaf } from '../../../segment/snapshot.js'
import type { Aggregation, Aggregator, AggregatorList, Part, Rows } from '../aggregation.js'
import type { AggregationList } from '../aggregation-list.js'
import { tally, valueAt, withRoom } from '../per-bucket.js'
import type { Scope } from '../scope.js'
import { type ValueRows, valueRows } from '../values/value-rows.js'

/** Has one bucket for each enclosing one, under the same number, which holds the rows that `select` keeps. */
export abstract class SingleBucketAggregator implements Aggregator {
  counts = new Int32Array(0)

  constructor(readonly children: AggregatorList) {}

  enter(leaf: Leaf): void {
    for (const child of this.children) child.enter(leaf)
  }

  collect(rows: Rows): void {
    const output = valueRows.take().own()
    this.select(rows, output)
    this.handOver(output, rows.bucketCount)
    valueRows.give(output)
  }

  /** Counts the output's rows, gives them to the children, and empties it. */
  protected handOver(output: ValueRows, bucketCount: number): void {
    const kept = { docs: output.docs, buckets: output.buckets, count: output.count, bucketCount }
    this.counts = withRoom(this.counts, bucketCount)
    tally(this.counts, kept.buckets, kept.count)
    if (kept.count > 0) for (const child of this.children) child.collect(kept)
    output.count = 0
  }

  /** Fills the output's `docs`, `buckets` and `count`. */
  protected abstract select(rows: Rows, output: ValueRows): void
}

/** What a single bucket's result is made from. */
export type SingleBucket = Aggregator & Pick<SingleBucketAggregator, 'counts' | 'children'>

export function singleBucketAggregation(
  type: string,
  children: AggregationList,
  bind: (scope: Scope) => SingleBucket,
): Aggregation<SingleBucket> {
  return {
    typeName: () => type,
    bind,
    reduce(parts, reduction) {
      const count = docCount(parts)
      const bucket = children.reduceOne({ doc_count: count }, count, innerParts(parts), reduction)
      return { json: bucket.json, bucket }
    },
    valueNames: ['doc_count'],
    value: docCount,
    inside: { children, parts: innerParts },
  }
}

function docCount(parts: readonly Part<SingleBucket>[]): number {
  return parts.reduce((sum, { aggregator, bucket }) => sum + valueAt(aggregator.counts, bucket), 0)
}

function innerParts(parts: readonly Part<SingleBucket>[]): Part<AggregatorList>[] {
  return parts.map(({ aggregator, bucket }) => ({ aggregator: aggregator.children, bucket }))
}
