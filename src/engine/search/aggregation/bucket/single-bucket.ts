import type { Leaf } from '../../../segment/snapshot.js'
import type { SearchContext } from '../../context.js'
import type { Aggregation, Aggregator, AggregatorList, Part, Rows } from '../aggregation.js'
import type { AggregationList } from '../aggregation-list.js'
import { tally, valueAt, withRoom } from '../per-bucket.js'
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
    const kept = { docs: output.docs, buckets: output.buckets, count: output.count, bucketCount: rows.bucketCount }
    this.counts = withRoom(this.counts, rows.bucketCount)
    tally(this.counts, kept.buckets, kept.count)
    if (kept.count > 0) for (const child of this.children) child.collect(kept)
    valueRows.give(output)
  }

  /** Fills the output's `docs`, `buckets` and `count`. */
  protected abstract select(rows: Rows, output: ValueRows): void
}

/** What a single bucket's result is made from. */
export type SingleBucket = Aggregator & Pick<SingleBucketAggregator, 'counts' | 'children'>

export function singleBucketAggregation(
  type: string,
  children: AggregationList,
  bind: (context: SearchContext, children: AggregatorList) => SingleBucket,
): Aggregation<SingleBucket> {
  return {
    typeName: () => type,
    bind: (context, isNested) => bind(context, children.bind(context, isNested)),
    reduce: (parts, reduction) => children.reduce({ doc_count: docCount(parts) }, innerParts(parts), reduction),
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
