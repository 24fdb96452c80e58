import { illegalArgument } from '../../../errors.js'
import type { Options } from '../../../json/options.js'
import { emptyObject, type JsonObject, RawJson } from '../../../json/value.js'
import {
  type Aggregation,
  type AggregationParser,
  checkBucketCount,
  type Part,
  type Reduction,
} from '../aggregation.js'
import type { AggregationList } from '../aggregation-list.js'
import { aggregationOptions, readCount, readOption } from '../options.js'
import { manyBuckets, type Result } from '../result.js'
import type { Scope } from '../scope.js'
import { BucketTable, BucketUnion } from './bucket-table.js'
import { type CompositeKey, PageAggregator } from './composite-page.js'
import { CompositeSource } from './composite-source.js'
import { compareKeys } from './order.js'
import { commonType } from './terms-type.js'

/** One page of all the combinations of several sources' values, in the order of their keys. */
export const parseComposite: AggregationParser = (body, name, children) =>
  new Composite(aggregationOptions(body, 'composite', name), children)

class Composite implements Aggregation<PageAggregator> {
  private readonly sources: readonly CompositeSource[]
  private readonly size: number
  private readonly after: JsonObject | undefined

  constructor(
    options: Options,
    private readonly children: AggregationList,
  ) {
    const sources = readOption(options, 'sources', () => readSources(options))
    this.size = readCount(options, 'size', 1) ?? 10
    this.after = options.object('after')
    options.finish()
    if (!sources) throw illegalArgument(`Required [sources] in ${options.owner}`)
    this.sources = sources
  }

  typeName(): string {
    return 'composite'
  }

  bind(scope: Scope): PageAggregator {
    const { sources, size, after } = this
    checkBucketCount(size, scope.context.environment.maxBuckets)
    const columns = sources.map((source) => source.bind(scope))
    const given = after && Object.keys(after).length
    if (given !== undefined && given !== sources.length)
      throw illegalArgument(`[after] has ${given} value(s) but [sources] has ${sources.length}`)
    const afterKey =
      after && sources.map((source, place) => source.readAfter(after[source.name], columns[place].values))
    const table = new BucketTable(this.children.bind(scope.divided()), scope)
    return new PageAggregator(columns, table, sources, size, afterKey)
  }

  reduce(parts: readonly Part<PageAggregator>[], reduction: Reduction): Result {
    const { sources } = this
    const leaders = sources.map((_, place) => {
      const all = parts.map(({ aggregator }) => aggregator.columns[place].values)
      // It throws if the indices' keys cannot be joined.
      commonType(all)
      return all.find(({ isMapped }) => isMapped) ?? all[0]
    })
    const union = new BucketUnion<CompositeKey>(parts)
    for (const [place, { aggregator }] of parts.entries()) {
      // There is only ever one enclosing bucket, so a bucket's number is its slot.
      for (const slot of aggregator.page()) union.add(aggregator.slots.key(slot), place, slot)
    }
    const page = [...union.byKey.values()].sort((left, right) => this.compare(left.key, right.key)).slice(0, this.size)
    reduction.addBuckets(page.length)

    const shown = page.map(({ key, docCount, parts: inner }) => {
      const named = emptyObject()
      for (const [place, source] of sources.entries()) named[source.name] = source.show(key[place], leaders[place])
      return { key, label: labelOf(named), docCount, own: { key: named, doc_count: docCount }, parts: inner }
    })
    // Pipelines may drop the last bucket, and the next page must still begin after it.
    return manyBuckets(this.children.reduce(shown, reduction), false, { after_key: shown.at(-1)?.own.key })
  }

  private compare(left: CompositeKey, right: CompositeKey): number {
    for (const [place, source] of this.sources.entries()) {
      const order =
        left[place] === null || right[place] === null
          ? source.compareMissing(left[place] === null, right[place] === null)
          : source.sign * compareKeys(left[place], right[place])
      if (order !== 0) return order
    }
    return 0
  }
}

function readSources(options: Options): CompositeSource[] {
  const sources = (options.list('sources') ?? []).map((json) => new CompositeSource(json))
  if (sources.length === 0) throw illegalArgument('Composite [sources] cannot be null or empty')
  const repeated = sources.find(({ name }, place) => sources.findIndex((other) => other.name === name) < place)
  if (repeated) throw illegalArgument(`Composite source names must be unique, found duplicates: [${repeated.name}]`)
  return sources
}

function labelOf(key: JsonObject): string {
  const members = Object.entries(key).map(([name, part]) => `${name}=${part instanceof RawJson ? part.text : part}`)
  return `{${members.join(', ')}}`
}
