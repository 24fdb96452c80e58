import { illegalArgument } from '../../../errors.js'
import type { Leaf } from '../../../segment/snapshot.js'
import { SearchBudget } from '../../budget.js'
import type { Aggregator, Rows } from '../aggregation.js'
import type { Scope } from '../scope.js'
import { SlotTable } from '../values/slot-table.js'
import type { BucketTable } from './bucket-table.js'
import { type KeyColumn, NO_VALUE } from './key-column.js'
import type { Term } from './order.js'
import { RowWriter } from './row-writer.js'

/** For all the combinations of one document together. They grow exponentially with the number of fields. */
const MAX_KEY_PARTS = 10_000_000

/** One slot of each column. */
export type Combination = Int32Array

/** Gives a slot to each distinct combination. */
class CombinationSlots {
  /** A slot stands for the last two parts and a prefix. A prefix in turn stands for two parts and a shorter one. */
  private readonly wholes = new SlotTable()
  private readonly prefixes = new SlotTable()

  constructor(private readonly columns: readonly KeyColumn[]) {}

  get slotCount(): number {
    return this.wholes.size
  }

  slotOf(combination: Combination): number {
    const last = combination.length - 1
    let prefix = 0
    let place = last % 2 === 0 ? 0 : 1
    for (; place < last; place += 2)
      prefix = this.prefixes.slotOf(prefix, place > 0 ? combination[place - 1] : 0, combination[place])
    return this.wholes.slotOf(prefix, last > 0 ? combination[last - 1] : 0, combination[last])
  }

  /** The slot that a combination has in one column. */
  partOf(slot: number, column: number): number {
    let table = this.wholes
    let entry = slot
    let place = this.columns.length - 1
    for (; place - 1 > column; place -= 2) {
      entry = table.keyPart(entry, 0)
      table = this.prefixes
    }
    return table.keyPart(entry, place === column ? 2 : 1)
  }

  key(slot: number): (Term | null)[] {
    return this.columns.map((column, place) => {
      const part = this.partOf(slot, place)
      return part === NO_VALUE ? null : column.key(part)
    })
  }

  /** For columns that keep no missing values. */
  compare(left: number, right: number): number {
    let order = 0
    for (let place = 0; order === 0 && place < this.columns.length; place++)
      order = this.columns[place].compare(this.partOf(left, place), this.partOf(right, place))
    return order
  }
}

/** A bucket for each way to take one value from each of a document's columns. */
export class CombinationAggregator implements Aggregator {
  readonly slots: CombinationSlots
  private readonly combination: Combination

  constructor(
    readonly columns: readonly KeyColumn[],
    readonly table: BucketTable,
  ) {
    this.slots = new CombinationSlots(columns)
    this.combination = new Int32Array(columns.length)
  }

  enter(leaf: Leaf): void {
    this.enterColumns(leaf)
    this.table.enter(leaf)
  }

  collect(rows: Rows): void {
    const writer = new RowWriter(this.table, this.slots.slotCount)
    this.visit(rows, (row) => {
      const slot = this.admit(this.combination)
      if (slot === undefined) return
      writer.slotCount = this.slots.slotCount
      writer.add(rows.docs[row], rows.buckets[row], slot)
    })
    writer.close()
  }

  /** Gives a slot to every combination in the index, matched or not. */
  meetAllValues(scope: Scope): void {
    scope.visitAll(
      (leaf) => this.enterColumns(leaf),
      (rows) => this.visit(rows, () => this.slots.slotOf(this.combination)),
    )
  }

  /** The combination's slot, or `undefined` to pass it over. The array is only valid during the call. */
  protected admit(combination: Combination): number | undefined {
    return this.slots.slotOf(combination)
  }

  private enterColumns(leaf: Leaf): void {
    for (const { values } of this.columns) values.enter(leaf)
  }

  private visit(rows: Rows, take: (row: number) => void): void {
    for (const column of this.columns) column.read(rows)
    for (let row = 0; row < rows.count; row++) {
      let count = 1
      for (const { starts } of this.columns) count *= starts.items[row + 1] - starts.items[row]
      if (count * this.columns.length > MAX_KEY_PARTS)
        throw illegalArgument(`One document has ${count} combinations of values. Combine fewer fields that have many.`)
      SearchBudget.current?.tick(count || 1)
      if (count > 0) this.combine(row, 0, take)
    }
  }

  private combine(row: number, place: number, take: (row: number) => void): void {
    const { starts, found } = this.columns[place]
    for (let entry = starts.items[row]; entry < starts.items[row + 1]; entry++) {
      this.combination[place] = found.items[entry]
      if (place + 1 < this.columns.length) this.combine(row, place + 1, take)
      else take(row)
    }
  }
}
