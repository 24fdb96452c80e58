import type { Options } from '../../../json/options.js'
import type { JsonObject } from '../../../json/value.js'
import { ABSENT, EMPTY, type Part, type Reduction } from '../aggregation.js'
import type { AggregationList } from '../aggregation-list.js'
import { readCount, readOption } from '../options.js'
import { manyBuckets, type Result } from '../result.js'
import { type Bucket, BucketUnion, type HasTable } from './bucket-table.js'
import { type BucketKey, BucketOrder, BY_COUNT } from './order.js'

/** An aggregator whose keys come from the documents. */
export interface Ranked extends HasTable {
  /** `compare` orders slots as their keys are ordered. */
  readonly slots: { readonly slotCount: number; compare(left: number, right: number): number }
  /** Whether a slot may have a bucket. Absent when all may. */
  readonly accepts?: ((slot: number) => boolean) | undefined
}

/** How one kind of aggregation reads its keys and shows them. */
export interface KeyStyle<Bound, Key> {
  keyOf(aggregator: Bound, slot: number): Key
  describe(key: Key): { readonly label: string; readonly own: JsonObject }
}

/**
 * Picks the top buckets of `terms` and `multi_terms`. Elasticsearch shortlists `shard_size` buckets on each shard
 * before it applies `min_doc_count` and `size`, and its replies show traces of that. Here there is one shortlist, made
 * from the exact counts of all the indices together.
 */
export class Shortlist {
  readonly minDocCount: number
  private readonly size: number
  private readonly shortlistSize: number
  private readonly shortlistMinDocCount: number
  private readonly showsErrors: boolean
  private readonly order: BucketOrder

  constructor(
    options: Options,
    private readonly children: AggregationList,
  ) {
    this.order = new BucketOrder(options, BY_COUNT, children)
    this.size = readCount(options, 'size', 1) ?? 10
    const usual = this.order.criteria.length === 1 ? this.size : Math.floor(this.size * 1.5 + 10)
    this.shortlistSize = Math.max(this.size, readCount(options, 'shard_size', 1) ?? usual)
    this.minDocCount = readCount(options, 'min_doc_count', 0) ?? 1
    this.shortlistMinDocCount = Math.min(this.minDocCount, readCount(options, 'shard_min_doc_count', 0) ?? 0)
    this.showsErrors = options.boolean('show_term_doc_count_error') ?? false
    readOption(options, 'collect_mode', () =>
      options.choice('collect_mode', ['depth_first', 'breadth_first'], 'parse_exception'),
    )
  }

  reduce<Bound extends Ranked, Key extends BucketKey>(
    parts: readonly Part<Bound>[],
    style: KeyStyle<Bound, Key>,
    reduction: Reduction,
  ): Result {
    const { candidates, total } = this.gather(parts, style)
    const eligible = candidates.filter(({ docCount }) => docCount >= this.shortlistMinDocCount)
    const shortlist = this.order.sort(eligible, 'last').slice(0, this.shortlistSize)
    const ranked = this.order.readsInside ? this.order.sort(shortlist) : shortlist
    const top = ranked.filter(({ docCount }) => docCount >= this.minDocCount).slice(0, this.size)
    const tooRare = shortlist.filter(({ docCount }) => docCount < this.minDocCount)
    reduction.addBuckets(top.length)

    const [{ path, sign }] = this.order.criteria
    const hasBound = shortlist.length < this.shortlistSize || path === '_key' || (path === '_count' && sign < 0)
    const error = hasBound ? 0 : -1
    const shownError = this.showsErrors ? error : undefined
    const shown = top.map(({ key, docCount, parts: inner }) => {
      const { label, own } = style.describe(key)
      const counted = Object.assign(own, { doc_count: docCount, doc_count_error_upper_bound: shownError })
      return { key, label, docCount, own: counted, parts: inner }
    })
    return manyBuckets(this.children.reduce(shown, reduction), false, {
      doc_count_error_upper_bound: error,
      sum_other_doc_count: total - sumCounts(top) - sumCounts(tooRare),
    })
  }

  /** The buckets that may reach the shortlist, and the documents in all buckets. */
  private gather<Bound extends Ranked, Key extends BucketKey>(
    parts: readonly Part<Bound>[],
    { keyOf }: KeyStyle<Bound, Key>,
  ): { candidates: Bucket<Key>[]; total: number } {
    const union = new BucketUnion<Key>(parts)
    let total = 0
    for (const [place, { aggregator, bucket: enclosing }] of parts.entries()) {
      const { table, slots, accepts } = aggregator
      for (let slot = 0; this.minDocCount === 0 && enclosing !== ABSENT && slot < slots.slotCount; slot++) {
        if (accepts?.(slot) ?? true) union.add(keyOf(aggregator, slot), place, EMPTY)
      }
      const buckets = wantedBuckets(aggregator, enclosing, parts.length === 1 ? this.shortlistMinDocCount : 0)
      for (const bucket of buckets) total += table.docCount(bucket)
      const canRankAlone = parts.length === 1 && !this.order.readsInside && this.minDocCount > 0
      for (const bucket of canRankAlone ? this.bestBuckets(aggregator, buckets) : buckets) {
        union.add(keyOf(aggregator, table.slotOf(bucket)), place, bucket)
      }
    }
    return { candidates: [...union.byKey.values()], total }
  }

  /** Ranks by counts and slots alone, so that the many buckets which lose never have their terms read. */
  private bestBuckets({ table, slots }: Ranked, buckets: number[]): number[] {
    const { shortlistSize, order } = this
    const countSign = order.criteria.length > 1 ? order.criteria[0].sign : 0
    const keySign = order.criteria[order.criteria.length - 1].sign
    const compare = (left: number, right: number) =>
      countSign * (table.docCount(left) - table.docCount(right)) ||
      keySign * slots.compare(table.slotOf(left), table.slotOf(right))
    let best: number[] = []
    let worstKept = -1
    let countBar = Infinity
    for (const bucket of buckets) {
      if (countSign * table.docCount(bucket) > countBar) continue
      if (worstKept >= 0 && compare(bucket, worstKept) > 0) continue
      if (best.push(bucket) < 2 * shortlistSize) continue
      best = best.sort(compare).slice(0, shortlistSize)
      worstKept = best[shortlistSize - 1]
      countBar = countSign * table.docCount(worstKept)
    }
    return best.sort(compare).slice(0, shortlistSize)
  }
}

function sumCounts(buckets: readonly Bucket<BucketKey>[]): number {
  return buckets.reduce((sum, { docCount }) => sum + docCount, 0)
}

function wantedBuckets({ table, accepts }: Ranked, enclosing: number, minDocCount: number): number[] {
  const buckets = table.bucketsIn(enclosing)
  if (!accepts && minDocCount <= 1) return buckets
  return buckets.filter((bucket) => table.docCount(bucket) >= minDocCount && (accepts?.(table.slotOf(bucket)) ?? true))
}
