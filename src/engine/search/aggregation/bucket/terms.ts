import { illegalArgument } from '../../../errors.js'
import { jsonDouble } from '../../../json/java-number.js'
import type { Options } from '../../../json/options.js'
import type { JsonObject, Numeric } from '../../../json/value.js'
import type { SearchContext } from '../../context.js'
import { ABSENT, type Aggregation, type AggregationParser, EMPTY, type Part, type Reduction } from '../aggregation.js'
import type { AggregationList } from '../aggregation-list.js'
import { aggregationOptions, readCount, readOption } from '../options.js'
import { KeywordValues } from '../values/keyword-values.js'
import { leadingValues, ValueSource, type Values } from '../values/source.js'
import { type Bucket, BucketTable, BucketUnion } from './bucket-table.js'
import { DistinctAggregator } from './distinct-aggregator.js'
import { type BucketKey, BucketOrder, BY_COUNT } from './order.js'
import { type KeyTest, TermSelection } from './term-selection.js'

/** A bucket for each of the top values of a field. */
export const parseTerms: AggregationParser = (body, name, children) =>
  new Terms(aggregationOptions(body, 'terms', name), children)

type TermsType = 'sterms' | 'lterms' | 'dterms'

class TermsAggregator extends DistinctAggregator {
  constructor(
    values: Values,
    table: BucketTable,
    private readonly test: KeyTest | undefined,
  ) {
    super(values, table)
  }

  get type(): TermsType {
    if (this.values instanceof KeywordValues) return 'sterms'
    return this.values.isIntegral ? 'lterms' : 'dterms'
  }

  accepts(slot: number): boolean {
    return this.test?.(this.key(slot)) ?? true
  }

  wantedBuckets(enclosing: number, minDocCount: number): number[] {
    const { table } = this
    const buckets = table.bucketsIn(enclosing)
    if (!this.test && minDocCount <= 1) return buckets
    return buckets.filter((bucket) => table.docCount(bucket) >= minDocCount && this.accepts(table.slotOf(bucket)))
  }
}

/**
 * Elasticsearch shortlists `shard_size` buckets on each shard before it applies `min_doc_count` and `size`, and its
 * replies show traces of that. Here there is one shortlist, made from the exact counts of all the indices together.
 */
class Terms implements Aggregation<TermsAggregator> {
  private readonly size: number
  private readonly shortlistSize: number
  private readonly minDocCount: number
  private readonly shortlistMinDocCount: number
  private readonly showsErrors: boolean
  private readonly order: BucketOrder
  private readonly selection: TermSelection
  private readonly source: ValueSource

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
    this.selection = new TermSelection(options)
    options.choice('execution_hint', ['map', 'global_ordinals'])
    readOption(options, 'collect_mode', () =>
      options.choice('collect_mode', ['depth_first', 'breadth_first'], 'parse_exception'),
    )
    this.source = new ValueSource(options, 'format')
  }

  typeName(parts: readonly Part<TermsAggregator>[]): TermsType {
    const typesOf = (some: typeof parts) => new Set(some.map(({ aggregator }) => aggregator.type))
    const mapped = parts.filter(({ aggregator }) => aggregator.values.isMapped)
    const types = typesOf(mapped.length > 0 ? mapped : parts.filter(({ aggregator }) => aggregator.values.hasStandIn))
    if (types.has('sterms') && types.size > 1) {
      throw illegalArgument(
        'The field of a terms aggregation is a keyword in one index and a number in another: search them apart',
      )
    }
    return types.has('dterms') ? 'dterms' : types.has('lterms') ? 'lterms' : 'sterms'
  }

  bind(context: SearchContext, isNested: boolean): TermsAggregator {
    const values = this.source.bind(context)
    const table = new BucketTable(this.children.bind(context, true), isNested)
    const aggregator = new TermsAggregator(values, table, this.selection.bind(values))
    if (this.minDocCount === 0) aggregator.meetAllValues(context.snapshot)
    return aggregator
  }

  reduce(parts: readonly Part<TermsAggregator>[], reduction: Reduction): JsonObject {
    const type = this.typeName(parts)
    const { candidates, total } = this.gather(parts, type)
    const eligible = candidates.filter(({ docCount }) => docCount >= this.shortlistMinDocCount)
    const shortlist = this.order.sort(eligible, 'last').slice(0, this.shortlistSize)
    const ranked = this.order.readsInside ? this.order.sort(shortlist) : shortlist
    const shown = ranked.filter(({ docCount }) => docCount >= this.minDocCount).slice(0, this.size)
    const tooRare = shortlist.filter(({ docCount }) => docCount < this.minDocCount)
    reduction.addBuckets(shown.length)

    const [{ path, sign }] = this.order.criteria
    const hasBound = shortlist.length < this.shortlistSize || path === '_key' || (path === '_count' && sign < 0)
    const error = hasBound ? 0 : -1
    const values = leadingValues(parts)
    return {
      doc_count_error_upper_bound: error,
      sum_other_doc_count: total - sumCounts(shown) - sumCounts(tooRare),
      buckets: shown.map(({ key, docCount, parts: inner }) => {
        const own = {
          key:
            type === 'dterms'
              ? jsonDouble(key as number)
              : values instanceof KeywordValues
                ? values.show(key as string)
                : key,
          key_as_string: values instanceof KeywordValues ? undefined : values.format.print(key as Numeric),
          doc_count: docCount,
          doc_count_error_upper_bound: this.showsErrors ? error : undefined,
        }
        return this.children.reduce(own, inner, reduction)
      }),
    }
  }

  /** The buckets that may reach the shortlist, and the documents in all buckets. */
  private gather(
    parts: readonly Part<TermsAggregator>[],
    type: TermsType,
  ): { candidates: Bucket<BucketKey>[]; total: number } {
    const union = new BucketUnion<BucketKey>(parts)
    let total = 0
    for (const [place, { aggregator, bucket: enclosing }] of parts.entries()) {
      if ((aggregator.type === 'sterms') !== (type === 'sterms')) continue
      const { table } = aggregator
      const keyOf = (slot: number) => (type === 'dterms' ? Number(aggregator.key(slot)) : aggregator.key(slot))
      for (let slot = 0; this.minDocCount === 0 && enclosing !== ABSENT && slot < aggregator.slots.slotCount; slot++) {
        if (aggregator.accepts(slot)) union.add(keyOf(slot), place, EMPTY)
      }
      const buckets = aggregator.wantedBuckets(enclosing, parts.length === 1 ? this.shortlistMinDocCount : 0)
      for (const bucket of buckets) total += table.docCount(bucket)
      const canRankAlone = parts.length === 1 && !this.order.readsInside && this.minDocCount > 0
      for (const bucket of canRankAlone ? this.bestBuckets(aggregator, buckets) : buckets) {
        union.add(keyOf(table.slotOf(bucket)), place, bucket)
      }
    }
    return { candidates: [...union.byKey.values()], total }
  }

  /** Ranks by counts and slots alone, so that the many buckets which lose never have their terms read. */
  private bestBuckets({ table, slots }: TermsAggregator, buckets: number[]): number[] {
    const { shortlistSize, order } = this
    const countSign = order.criteria.length > 1 ? order.criteria[0].sign : 0
    const keySign = order.criteria[order.criteria.length - 1].sign
    const compare = (left: number, right: number) =>
      countSign * (table.docCount(left) - table.docCount(right)) ||
      keySign * slots.compare(table.slotOf(left), table.slotOf(right))
    let best: number[] = []
    let worstKept = -1
    for (const bucket of buckets) {
      if (worstKept >= 0 && compare(bucket, worstKept) > 0) continue
      if (best.push(bucket) < 2 * shortlistSize) continue
      best = best.sort(compare).slice(0, shortlistSize)
      worstKept = best[shortlistSize - 1]
    }
    return best.sort(compare).slice(0, shortlistSize)
  }
}

function sumCounts(buckets: readonly Bucket<BucketKey>[]): number {
  return buckets.reduce((sum, { docCount }) => sum + docCount, 0)
}
