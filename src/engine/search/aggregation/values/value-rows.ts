import { BATCH_CAPACITY } from '../../scorer/batch.js'
import { Pool } from '../../scorer/pool.js'
import type { Rows } from '../aggregation.js'
import { ROW_NUMBERS } from '../root-rows.js'

/**
 * Rows with one value each. A document that has several values has a row for each, side by side and in rising order,
 * and one that has none has no row. This spares each aggregation the layouts of a column.
 */
export class ValueRows {
  /** Until `own` is called, these two are the arrays of the rows that were read, and must not be changed. */
  docs: Int32Array
  buckets: Int32Array
  count = 0
  /** False when no two rows can have the same document and bucket. */
  hasRepeats = false
  /** The values of a numeric column, and what each is off by if some long is past 2^53. */
  numbers = new Float64Array(BATCH_CAPACITY)
  residuals = new Int16Array(BATCH_CAPACITY)
  hasResiduals = false
  /** A row's number is also `source[places[row]]`. For a sink that `readsInPlace`, that may be the only way to it. */
  source: Float64Array = this.numbers
  places: Int32Array = ROW_NUMBERS
  /** The number of each value among an aggregation's distinct keys. */
  slots = new Int32Array(BATCH_CAPACITY)
  private ownDocs = new Int32Array(BATCH_CAPACITY)
  private ownBuckets = new Int32Array(BATCH_CAPACITY)

  constructor() {
    this.docs = this.ownDocs
    this.buckets = this.ownBuckets
  }

  /** Starts as one row for each of the given rows, at no cost. */
  borrow({ docs, buckets, count }: Rows): this {
    this.docs = docs
    this.buckets = buckets
    this.count = count
    this.hasRepeats = false
    this.hasResiduals = false
    return this
  }

  /** Lends the sink a column that has one number for each document, which spares copying them. */
  lend(column: Float64Array, sink: ValueSink): void {
    const { places } = this
    this.source = column
    this.places = this.docs
    sink.take(this)
    this.source = this.numbers
    this.places = places
  }

  /** Makes `docs` and `buckets` writable, with no rows in them. */
  own(): this {
    this.docs = this.ownDocs
    this.buckets = this.ownBuckets
    this.count = 0
    return this
  }

  /** Makes room for a document with more values than a batch has rows. It forgets the rows so far. */
  widen(capacity: number): void {
    if (capacity <= this.slots.length) return
    this.source = this.numbers = new Float64Array(capacity)
    this.places = new Int32Array(capacity).map((_, row) => row)
    this.residuals = new Int16Array(capacity)
    this.slots = new Int32Array(capacity)
    this.ownDocs = new Int32Array(capacity)
    this.ownBuckets = new Int32Array(capacity)
    this.own()
  }

  /** Whether the row is for another value of the same document, in the same bucket, as the row before. */
  continues(row: number): boolean {
    return row > 0 && this.docs[row] === this.docs[row - 1] && this.buckets[row] === this.buckets[row - 1]
  }

  /** A document counts once in a bucket, however many of its values lead there. */
  dropRepeatedSlots(): void {
    if (!this.hasRepeats) return
    const { docs, buckets, slots, count } = this
    let kept = Math.min(count, 1)
    for (let row = 1; row < count; row++) {
      const last = kept - 1
      if (slots[row] === slots[last] && docs[row] === docs[last] && buckets[row] === buckets[last]) continue
      docs[kept] = docs[row]
      buckets[kept] = buckets[row]
      slots[kept++] = slots[row]
    }
    this.count = kept
  }
}

/** Takes the values of some rows. It may change `numbers` and `slots`. */
export interface ValueSink {
  /** Whether it reads numbers only through `source` and `places`. */
  readonly readsInPlace?: boolean
  take(values: ValueRows): void
}

/** Where in some list each document's own values lie. It has none if the two are equal. */
export interface ValueSpans {
  start(doc: number): number
  end(doc: number): number
}

export const valueRows = new Pool(() => new ValueRows())

/**
 * Lays out the values of a column in which documents may have several, and hands them over in pieces that never
 * split a document. `slots` gets the place of each value in the column, or -1 for a missing one that has a stand-in.
 */
export function spreadValues(
  rows: Rows,
  starts: Int32Array,
  keepsMissing: boolean,
  output: ValueRows,
  handOver: () => void,
): void {
  output.own().hasRepeats = true
  for (let row = 0; row < rows.count; row++) {
    const doc = rows.docs[row]
    const isMissing = starts[doc] === starts[doc + 1]
    const start = isMissing ? -1 : starts[doc]
    const end = isMissing ? (keepsMissing ? 0 : -1) : starts[doc + 1]
    if (output.count + end - start > BATCH_CAPACITY) {
      if (output.count > 0) handOver()
      output.own().widen(end - start)
    }
    const { docs, buckets, slots } = output
    let { count } = output
    for (let place = start; place < end; place++) {
      docs[count] = doc
      buckets[count] = rows.buckets[row]
      slots[count++] = place
    }
    output.count = count
  }
  if (output.count > 0) handOver()
}
