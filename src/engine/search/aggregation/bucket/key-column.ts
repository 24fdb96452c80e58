import { IntList } from '../../../bytes/lists.js'
import type { Rows } from '../aggregation.js'
import { ROW_NUMBERS } from '../root-rows.js'
import { KeywordValues } from '../values/keyword-values.js'
import { NumberSlots } from '../values/slot-table.js'
import type { Values } from '../values/source.js'
import type { ValueRows, ValueSink } from '../values/value-rows.js'
import { termOf } from './distinct-aggregator.js'
import { compareKeys, type Term } from './order.js'

/** The slot of a document that has no value, where such documents are kept. */
export const NO_VALUE = -1

/** One of the sources of a key that has several parts. It lays out the distinct values of some rows, row by row. */
export class KeyColumn implements ValueSink {
  /** After `read`, the slots of a row are the `found` ones from `starts[row]` up to `starts[row + 1]`. */
  readonly found = new IntList()
  readonly starts = new IntList()
  private readonly slots: KeywordValues | NumberSlots

  /** @param round Turns a number into the key of its interval. */
  constructor(
    readonly values: Values,
    private readonly keepsMissing = false,
    private readonly round?: (value: number) => number,
  ) {
    this.slots = values instanceof KeywordValues ? values : new NumberSlots()
  }

  read(rows: Rows): void {
    this.found.length = 0
    this.starts.length = 0
    this.starts.push(0)
    this.values.read({ ...rows, buckets: ROW_NUMBERS }, this)
    this.closeRowsBefore(rows.count)
  }

  take(rows: ValueRows): void {
    const { round, found } = this
    if (round) {
      rows.hasResiduals = false
      // Adding zero turns -0 into 0, whose bits differ.
      for (let place = 0; place < rows.count; place++) rows.numbers[place] = round(rows.numbers[place]) + 0
    }
    if (this.slots instanceof NumberSlots) this.slots.assign(rows)
    rows.dropRepeatedSlots()
    for (let place = 0; place < rows.count; place++) {
      this.closeRowsBefore(rows.buckets[place])
      found.push(rows.slots[place])
    }
  }

  key(slot: number): Term {
    return this.round && this.slots instanceof NumberSlots
      ? this.slots.double(slot)
      : termOf(this.values, this.slots, slot)
  }

  compare(left: number, right: number): number {
    return this.slots.compare(left, right)
  }

  /** Returns what orders a slot's key against this one. */
  comparerTo(key: Term): (slot: number) => number {
    if (this.slots instanceof KeywordValues) return this.slots.comparerTo(String(key))
    return (slot) => compareKeys(this.key(slot), key)
  }

  private closeRowsBefore(row: number): void {
    const { starts, found } = this
    while (starts.length <= row) {
      if (this.keepsMissing && found.length === starts.items[starts.length - 1]) found.push(NO_VALUE)
      starts.push(found.length)
    }
  }
}
