import { BoundedHeap } from '../../hits/bounded-heap.js'
import type { Rows } from '../aggregation.js'
import { valueRows } from '../values/value-rows.js'
import type { BucketTable } from './bucket-table.js'
import { type Combination, CombinationAggregator } from './combination-aggregator.js'
import type { CompositeSource } from './composite-source.js'
import { type KeyColumn, NO_VALUE } from './key-column.js'
import type { Term } from './order.js'

export type CompositeKey = readonly (Term | null)[]

/**
 * Passes over every combination that is not after `after`, or is past the last of the best `size` so far. That last one
 * only ever moves forward, so a combination that ends up on the page has had all of its documents.
 */
export class PageAggregator extends CombinationAggregator {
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

  /** Most rows are off the page by their first source alone, and the other sources need not be read for them. */
  override collect(rows: Rows): void {
    const [first] = this.columns
    const last = this.best.worst?.combination[0]
    const compareToAfter = this.afterComparers?.[0]
    const kept = valueRows.take().own()
    first.read(rows)
    const [starts, slots] = [first.starts.items, first.found.items]
    for (let row = 0; row < rows.count; row++) {
      for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
        if (last !== undefined && this.compareParts(0, slots[entry], last) > 0) continue
        if (compareToAfter && compareToAfter(slots[entry]) < 0) continue
        kept.docs[kept.count] = rows.docs[row]
        kept.buckets[kept.count++] = rows.buckets[row]
        break
      }
    }
    super.collect({ ...rows, docs: kept.docs, buckets: kept.buckets, count: kept.count })
    valueRows.give(kept)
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
    let order = 0
    for (let place = 0; order === 0 && place < left.length; place++)
      order = this.compareParts(place, left[place], right[place])
    return order
  }

  private compareParts(place: number, left: number, right: number): number {
    const source = this.sources[place]
    if (left === NO_VALUE || right === NO_VALUE) return source.compareMissing(left === NO_VALUE, right === NO_VALUE)
    return source.sign * this.columns[place].compare(left, right)
  }
}
