import type { Leaf } from '../../../segment/snapshot.js'
import type { Aggregator, Part, Rows } from '../aggregation.js'
import { valueAt, withRoom } from '../per-bucket.js'
import type { NumberValues } from '../values/number-values.js'
import type { ValueRows, ValueSink } from '../values/value-rows.js'

/** With no values, `avg` is NaN and the extremes are infinite. */
export interface Stats {
  readonly count: number
  readonly min: number
  readonly max: number
  readonly avg: number
  readonly sum: number
}

/** Which half of the statistics to gather: the count and the sum, the least and the greatest, or both. */
export type Gathered = 'sums' | 'extremes' | 'all'

export class StatsAggregator implements Aggregator, ValueSink {
  readonly readsInPlace = true
  private counts = new Float64Array(0)
  private sums = new Float64Array(0)
  /** What rounding has so far left out of each sum. */
  private errors = new Float64Array(0)
  private mins = new Float64Array(0)
  private maxes = new Float64Array(0)

  constructor(
    readonly values: NumberValues,
    private readonly gathered: Gathered,
  ) {}

  static join(parts: readonly Part<StatsAggregator>[]): Stats {
    let count = 0
    let sum = 0
    let error = 0
    let min = Infinity
    let max = -Infinity
    for (const { aggregator, bucket } of parts) {
      count += valueAt(aggregator.counts, bucket)
      min = Math.min(min, valueAt(aggregator.mins, bucket, Infinity))
      max = Math.max(max, valueAt(aggregator.maxes, bucket, -Infinity))
      const corrected = valueAt(aggregator.sums, bucket) + error
      const updated = sum + corrected
      error = Number.isFinite(updated) ? corrected - (updated - sum) : 0
      sum = updated
    }
    return { count, min, max, avg: sum / count, sum }
  }

  enter(leaf: Leaf): void {
    this.values.enter(leaf)
  }

  collect(rows: Rows): void {
    const { bucketCount } = rows
    if (this.gathered !== 'extremes') {
      this.counts = withRoom(this.counts, bucketCount)
      this.sums = withRoom(this.sums, bucketCount)
      this.errors = withRoom(this.errors, bucketCount)
    }
    if (this.gathered !== 'sums') {
      this.mins = withRoom(this.mins, bucketCount, Infinity)
      this.maxes = withRoom(this.maxes, bucketCount, -Infinity)
    }
    this.values.read(rows, this)
  }

  take(rows: ValueRows): void {
    if (this.gathered !== 'extremes') this.addUp(rows)
    if (this.gathered !== 'sums') this.findExtremes(rows)
  }

  /** Kahan summation, step for step as Elasticsearch does it. A run of rows in one bucket stays in registers. */
  private addUp({ buckets, source, places, count }: ValueRows): void {
    const { counts, sums, errors } = this
    for (let row = 0; row < count; ) {
      const bucket = buckets[row]
      const first = row
      let sum = sums[bucket]
      let error = errors[bucket]
      do {
        // Most sums are exact. While this one is, the branch lets the next addition start before the error is known.
        const value = source[places[row]]
        const corrected = error === 0 ? value : value + error
        const updated = sum + corrected
        error = corrected - (updated - sum)
        if (error !== 0 && !Number.isFinite(error)) error = 0
        sum = updated
      } while (++row < count && buckets[row] === bucket)
      counts[bucket] += row - first
      sums[bucket] = sum
      errors[bucket] = error
    }
  }

  private findExtremes({ buckets, source, places, count }: ValueRows): void {
    const { mins, maxes } = this
    for (let row = 0; row < count; row++) {
      const bucket = buckets[row]
      const value = source[places[row]]
      if (value < mins[bucket]) mins[bucket] = value
      if (value > maxes[bucket]) maxes[bucket] = value
    }
  }
}
