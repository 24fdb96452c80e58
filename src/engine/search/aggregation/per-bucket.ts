import { SearchBudget } from '../budget.js'

/** An array with a place for each of `size` buckets: the same one if it has, else a larger copy. */
export function withRoom<Items extends Int32Array | Float64Array>(items: Items, size: number, initial = 0): Items {
  if (size <= items.length) return items
  const length = Math.max(size, items.length * 2)
  SearchBudget.current?.gather((length - items.length) * items.BYTES_PER_ELEMENT)
  const larger = new (items.constructor as new (length: number) => Items)(length)
  larger.set(items)
  if (initial !== 0) larger.fill(initial, items.length)
  return larger
}

/** A bucket that no row has reached has no place in the array. */
export function valueAt(items: Int32Array | Float64Array, bucket: number, initial = 0): number {
  return bucket >= 0 && bucket < items.length ? items[bucket] : initial
}

/** Adds one to the count of each row's bucket. */
export function tally(counts: Int32Array, buckets: Int32Array, rowCount: number): void {
  for (let row = 0; row < rowCount; row++) counts[buckets[row]]++
}
