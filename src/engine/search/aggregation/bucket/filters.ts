import { compareUtf8 } from '../../../bytes/utf8.js'
import { illegalArgument } from '../../../errors.js'
import { Options } from '../../../json/options.js'
import { isArray } from '../../../json/value.js'
import type { Leaf } from '../../../segment/snapshot.js'
import type { Query } from '../../query/query.js'
import { parseQuery } from '../../query/registry.js'
import type { Aggregation, AggregationParser, Aggregator, Part, Reduction, Rows } from '../aggregation.js'
import type { AggregationList } from '../aggregation-list.js'
import { manyBuckets, type Result } from '../result.js'
import type { Scope } from '../scope.js'
import { BucketTable, fixedBuckets } from './bucket-table.js'
import { RowMatcher } from './row-matcher.js'
import { RowWriter } from './row-writer.js'

/** A bucket for each query, and perhaps one for the documents that match none. */
export const parseFilters: AggregationParser = (body, name, children) =>
  new Filters(new Options(body, `The [filters] aggregation [${name}]`), children)

class Filters implements Aggregation<FiltersAggregator> {
  private readonly queries: Query[]
  /** By slot, the other bucket's included. `undefined` when the filters came as a list. */
  private readonly keys: string[] | undefined
  private readonly slotCount: number
  private readonly otherKey: string
  private readonly keyed: boolean

  constructor(
    options: Options,
    private readonly children: AggregationList,
  ) {
    const filters = options.value('filters') ?? []
    const named = isArray(filters) ? undefined : options.object('filters')
    const otherKey = options.string('other_bucket_key')
    const hasOther = options.boolean('other_bucket') ?? otherKey !== undefined
    this.keyed = options.boolean('keyed') ?? true
    options.finish()

    this.keys = named && Object.keys(named).sort(compareUtf8)
    this.queries = (isArray(filters) ? filters : (this.keys ?? []).map((key) => named?.[key] ?? null)).map(parseQuery)
    if (this.queries.length === 0) throw illegalArgument('[filters] cannot be empty.')
    this.otherKey = otherKey ?? '_other_'
    if (hasOther) this.keys?.push(this.otherKey)
    this.slotCount = this.queries.length + Number(hasOther)
  }

  typeName(): string {
    return 'filters'
  }

  bind(scope: Scope): FiltersAggregator {
    const matchers = this.queries.map((query) => new RowMatcher(query, scope.context))
    return new FiltersAggregator(matchers, this.slotCount, new BucketTable(this.children.bind(scope.divided()), scope))
  }

  reduce(parts: readonly Part<FiltersAggregator>[], reduction: Reduction): Result {
    const { keys, keyed } = this
    reduction.addBuckets(this.slotCount)
    const shown = fixedBuckets(parts, this.slotCount).map(({ key: slot, docCount, parts: inner }) => {
      const label = keys?.[slot] ?? (slot < this.queries.length ? String(slot) : this.otherKey)
      const own = { key: keyed ? undefined : keys?.[slot], doc_count: docCount }
      return { key: label, label, docCount, own, parts: inner }
    })
    return manyBuckets(this.children.reduce(shown, reduction), keyed && keys !== undefined)
  }
}

class FiltersAggregator implements Aggregator {
  constructor(
    private readonly matchers: readonly RowMatcher[],
    private readonly slotCount: number,
    readonly table: BucketTable,
  ) {}

  enter(leaf: Leaf): void {
    this.table.enter(leaf)
    for (const matcher of this.matchers) matcher.enter(leaf)
  }

  collect(rows: Rows): void {
    const { matchers, slotCount } = this
    for (const matcher of matchers) matcher.match(rows)
    const writer = new RowWriter(this.table, slotCount)
    for (let row = 0; row < rows.count; row++) {
      let isOther = slotCount > matchers.length
      for (let slot = 0; slot < matchers.length; slot++) {
        if (!matchers[slot].matches.has(row)) continue
        writer.add(rows.docs[row], rows.buckets[row], slot)
        isOther = false
      }
      if (isOther) writer.add(rows.docs[row], rows.buckets[row], matchers.length)
    }
    writer.close()
  }
}
