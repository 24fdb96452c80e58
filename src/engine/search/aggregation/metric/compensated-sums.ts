import { valueAt, withRoom } from '../per-bucket.js'

/** A sum for each bucket, by Kahan summation. `StatsAggregator` has the same steps unrolled, for speed. */
export class CompensatedSums {
  private sums = new Float64Array(0)
  /** What rounding has so far left out of each sum. */
  private errors = new Float64Array(0)

  makeRoom(bucketCount: number): void {
    this.sums = withRoom(this.sums, bucketCount)
    this.errors = withRoom(this.errors, bucketCount)
  }

  add(bucket: number, value: number): void {
    const { sums, errors } = this
    const corrected = value + errors[bucket]
    const updated = sums[bucket] + corrected
    errors[bucket] = Number.isFinite(updated) ? corrected - (updated - sums[bucket]) : 0
    sums[bucket] = updated
  }

  sumOf(bucket: number): number {
    return valueAt(this.sums, bucket)
  }
}
