import type { Leaf } from '../../../segment/snapshot.js'
import type { Aggregator, Rows } from '../aggregation.js'
import type { Scope } from '../scope.js'
import { KeywordValues } from '../values/keyword-values.js'
import { NumberSlots } from '../values/slot-table.js'
import type { Values } from '../values/source.js'
import type { ValueRows, ValueSink } from '../values/value-rows.js'
import type { BucketTable } from './bucket-table.js'
import type { Term } from './order.js'

/** A bucket for each distinct value of a field, of any kind. */
export class DistinctAggregator implements Aggregator, ValueSink {
  /** Terms come with slots of their own, and numbers get theirs as they are met. */
  readonly slots: KeywordValues | NumberSlots

  constructor(
    readonly values: Values,
    readonly table: BucketTable,
  ) {
    this.slots = values instanceof KeywordValues ? values : new NumberSlots()
  }

  enter(leaf: Leaf): void {
    this.values.enter(leaf)
    this.table.enter(leaf)
  }

  collect(rows: Rows): void {
    this.values.read(rows, this)
  }

  take(rows: ValueRows): void {
    this.assignSlots(rows)
    this.table.add(rows, this.slots.slotCount)
  }

  key(slot: number): Term {
    return termOf(this.values, this.slots, slot)
  }

  /** Gives a slot to every value in the index, matched or not. A field's terms have theirs already. */
  meetAllValues(scope: Scope): void {
    const { slots, values } = this
    if (values.isComputed) {
      const sink = { take: (rows: ValueRows) => this.assignSlots(rows) }
      scope.visitAll(
        (leaf) => values.enter(leaf),
        (rows) => values.read(rows, sink),
      )
      return
    }
    if (slots instanceof KeywordValues || values instanceof KeywordValues) return
    for (const leaf of scope.context.snapshot.leaves) {
      const column = values.columnOf(leaf)
      for (let doc = 0; doc < leaf.segment.docCount; doc++) {
        const start = column?.start(doc) ?? 0
        const end = column?.end(doc) ?? 0
        if (start === end && values.hasStandIn) slots.slotOf(values.missing, 0)
        for (let place = start; column && place < end; place++)
          slots.slotOf(column.values[place], column.residual(place))
      }
    }
  }

  private assignSlots(rows: ValueRows): void {
    if (this.slots instanceof NumberSlots) this.slots.assign(rows)
    if (this.slots instanceof NumberSlots || this.values.isComputed) rows.dropRepeatedSlots()
  }
}

/** The value that has a slot. */
export function termOf(values: Values, slots: KeywordValues | NumberSlots, slot: number): Term {
  if (slots instanceof KeywordValues) return slots.key(slot)
  return 'isIntegral' in values && values.isIntegral ? slots.integer(slot) : slots.double(slot)
}
