import { illegalArgument } from '../../../errors.js'
import type { Options } from '../../../json/options.js'
import { emptyObject, type JsonObject, RawJson } from '../../../json/value.js'
import { BoundedHeap } from '../../hits/bounded-heap.js'
import { type Aggregation, type AggregationParser, type Part, Reduction } from '../aggregation.js'
import type { AggregationList } from '../aggregation-list.js'
import { aggregationOptions, readCount, readOption } from '../options.js'
import { manyBuckets, type Result } from '../result.js'
import type { Scope } from '../scope.js'
import { BucketTable, BucketUnion } from './bucket-table.js'
import { type Combination, CombinationAggregator } from './combination-aggregator.js'
import { CompositeSource } from './composite-source.js'
import { type KeyColumn, NO_VALUE } from './key-column.js'
import { compareKeys, type Term } from './order.js'
import { commonType } from './terms.js'

type CompositeKey = readonly (Term | null)[]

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
    new Reduction(false).checkRoom(size)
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

/**
 * Passes over every combination that is not after `after`, or is past the last of the best `size` so far. That last one
 * only ever moves forward, so a combination that ends up on the page has had all of its documents.
 */
class PageAggregator extends CombinationAggregator {
  private readonly best: BoundedHeap<{ readonly slot: number; readonly combination: Combination }>
  /** For each source, what orders a slot against its part of `after`. */
  private readonly afterComparers: ((slot: number) => number)[] | undefined

  constructor(
    columns: readonly KeyColumn[],
    table: BucketTable,
    private readonly sources: readonly CompositeSource[],
    size: number,
    after: CompositeKey | undefined,
  ) {
    super(columns, table)
    this.best = new BoundedHeap(size, (left, right) => this.compare(left.combination, right.combination))
    this.afterComparers = after?.map((term, place) => {
      const source = sources[place]
      if (term === null) return (slot) => source.compareMissing(slot === NO_VALUE, true)
      const compare = columns[place].comparerTo(term)
      return (slot) => (slot === NO_VALUE ? source.compareMissing(true, false) : source.sign * compare(slot))
    })
  }

  /** The slots of this index's page. */
  page(): number[] {
    return this.best.sorted().map(({ slot }) => slot)
  }

  protected override admit(combination: Combination): number | undefined {
    const { worst } = this.best
    if ((worst && this.compare(combination, worst.combination) > 0) || !this.isAfter(combination)) return undefined
    const known = this.slots.slotCount
    const slot = this.slots.slotOf(combination)
    if (slot === known) this.best.add({ slot, combination: combination.slice() })
    return slot
  }

  private isAfter(combination: Combination): boolean {
    const { afterComparers } = this
    if (!afterComparers) return true
    let order = 0
    for (let place = 0; order === 0 && place < combination.length; place++)
      order = afterComparers[place](combination[place])
    return order > 0
  }

  private compare(left: Combination, right: Combination): number {
    for (let place = 0; place < left.length; place++) {
      if (left[place] === right[place]) continue
      const source = this.sources[place]
      return left[place] === NO_VALUE || right[place] === NO_VALUE
        ? source.compareMissing(left[place] === NO_VALUE, right[place] === NO_VALUE)
        : source.sign * this.columns[place].compare(left[place], right[place])
    }
    return 0
  }
}
