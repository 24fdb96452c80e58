import { stringifyJson } from '../../../json/stringify.js'
import type { Leaf } from '../../../segment/snapshot.js'
import { SearchBudget } from '../../budget.js'
import { BATCH_CAPACITY } from '../../scorer/batch.js'
import { ABSENT, type AggregatorList, EMPTY, type Part } from '../aggregation.js'
import { tally, valueAt, withRoom } from '../per-bucket.js'
import type { Scope } from '../scope.js'
import { SlotTable } from '../values/slot-table.js'
import type { ValueRows } from '../values/value-rows.js'

/**
 * The buckets of one aggregation in one index. The aggregation says which slot (which of its keys) each row belongs
 * to; this numbers each pair of enclosing bucket and slot, counts its documents, and hands them to the children.
 */
export class BucketTable {
  private counts = new Int32Array(0)
  /** With only one enclosing bucket there are no pairs: a bucket's number is its slot. */
  private readonly pairs: SlotTable | undefined
  /** The buckets under each enclosing one, as linked lists. They are made after collecting, when first needed. */
  private lists: { readonly first: Int32Array; readonly next: Int32Array } | undefined

  constructor(
    readonly children: AggregatorList,
    { isDivided }: Scope,
  ) {
    this.pairs = isDivided ? new SlotTable() : undefined
  }

  enter(leaf: Leaf): void {
    for (const child of this.children) child.enter(leaf)
  }

  /** Every slot is below `slotCount`. The rows' slots are overwritten. */
  add({ docs, buckets: enclosing, slots, count }: ValueRows, slotCount: number): void {
    const { pairs, children } = this
    SearchBudget.current?.tick(count)
    if (pairs) for (let row = 0; row < count; row++) slots[row] = pairs.slotOf(enclosing[row], slots[row], 0)
    const bucketCount = pairs ? pairs.size : slotCount
    this.counts = withRoom(this.counts, bucketCount)
    tally(this.counts, slots, count)
    // Only a document with thousands of values makes more rows than a child takes at once.
    for (let start = 0; start < count && children.length > 0; start += BATCH_CAPACITY) {
      const rows = {
        docs: start === 0 ? docs : docs.subarray(start),
        buckets: start === 0 ? slots : slots.subarray(start),
        count: Math.min(count - start, BATCH_CAPACITY),
        bucketCount,
      }
      for (const child of children) child.collect(rows)
    }
  }

  docCount(bucket: number): number {
    return valueAt(this.counts, bucket)
  }

  slotOf(bucket: number): number {
    return this.pairs ? this.pairs.keyPart(bucket, 1) : bucket
  }

  /** The buckets that have documents under one enclosing bucket. */
  bucketsIn(enclosing: number): number[] {
    const { counts, pairs } = this
    const buckets: number[] = []
    if (!pairs) {
      for (let slot = 0; enclosing === 0 && slot < counts.length; slot++) if (counts[slot] > 0) buckets.push(slot)
      return buckets
    }
    this.lists ??= linkBuckets(pairs)
    const { first, next } = this.lists
    for (let bucket = valueAt(first, enclosing, -1); bucket >= 0; bucket = next[bucket]) buckets.push(bucket)
    return buckets
  }
}

function linkBuckets(pairs: SlotTable): { first: Int32Array; next: Int32Array } {
  let first = new Int32Array(0)
  const next = new Int32Array(pairs.size)
  for (let bucket = 0; bucket < pairs.size; bucket++) {
    const enclosing = pairs.keyPart(bucket, 0)
    first = withRoom(first, enclosing + 1, -1)
    next[bucket] = first[enclosing]
    first[enclosing] = bucket
  }
  return { first, next }
}

/** One bucket of a reply, joined across the indices. */
export interface Bucket<Key> {
  readonly key: Key
  docCount: number
  readonly parts: Part<AggregatorList>[]
}

export interface HasTable {
  readonly table: BucketTable
}

/** Joins the buckets of several indices by key. */
export class BucketUnion<Key> {
  readonly byKey = new Map<unknown, Bucket<Key>>()

  constructor(private readonly parts: readonly Part<HasTable>[]) {}

  /** A bucket that no index has yet. It is not kept here. */
  blank(key: Key): Bucket<Key> {
    const parts = this.parts.map(({ aggregator }) => ({ aggregator: aggregator.table.children, bucket: ABSENT }))
    return { key, docCount: 0, parts }
  }

  /** Adds a bucket of the index at `place`. */
  add(key: Key, place: number, bucket: number): void {
    const { table } = this.parts[place].aggregator
    const identity = Array.isArray(key) ? stringifyJson(key.map((part) => part && String(part))) : key
    const joined = this.byKey.get(identity) ?? this.blank(key)
    this.byKey.set(identity, joined)
    joined.docCount += table.docCount(bucket)
    joined.parts[place] = { aggregator: table.children, bucket }
  }
}

/** For an aggregation whose buckets the request fixes: one for each slot, whether or not it has documents. */
export function fixedBuckets(parts: readonly Part<HasTable>[], slotCount: number): Bucket<number>[] {
  const union = new BucketUnion<number>(parts)
  for (const [place, { aggregator, bucket: enclosing }] of parts.entries()) {
    for (let slot = 0; slot < slotCount; slot++) union.add(slot, place, enclosing === ABSENT ? ABSENT : EMPTY)
    for (const bucket of aggregator.table.bucketsIn(enclosing))
      union.add(aggregator.table.slotOf(bucket), place, bucket)
  }
  return [...union.byKey.values()]
}
