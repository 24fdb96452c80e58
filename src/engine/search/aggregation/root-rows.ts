import { BATCH_CAPACITY, type Batch } from '../scorer/batch.js'
import type { AggregatorList } from './aggregation.js'

/** The buckets of rows that are all in bucket 0. It is never written to. */
export const ROOT_BUCKETS = new Int32Array(BATCH_CAPACITY)

/** As the buckets of some rows, they make each value that is read tell which row it is of. Never written to. */
export const ROW_NUMBERS = Int32Array.from(ROOT_BUCKETS, (_, row) => row)

/** Hands a query's matches to aggregators that have no enclosing aggregation. */
export function collectBatch(aggregators: AggregatorList, { docs, count }: Batch): void {
  const rows = { docs, buckets: ROOT_BUCKETS, count, bucketCount: 1 }
  for (const aggregator of aggregators) aggregator.collect(rows)
}
