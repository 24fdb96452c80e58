import type { Rounding } from '../../../mapping/date/rounding.js'
import type { NumberSlots } from '../values/slot-table.js'
import type { ValueRows } from '../values/value-rows.js'

/** Past this, the table would cost more to set up than it saves. */
const MAX_CELLS = 1 << 16

/**
 * Finds the bucket of each instant without calendar arithmetic. Time is cut into cells too short to hold more than one
 * boundary between buckets. The first instant that falls in a cell works out its boundary and the slots on both sides;
 * every later one costs a division and a comparison.
 */
export class DateSlots {
  private readonly origin: number
  /** Each cell's boundary, or NaN while it is unknown, and for good if a change of the clocks gives the cell two. */
  private readonly boundaries: Float64Array | undefined
  /** For each cell, the slot before its boundary and the slot from there on. */
  private readonly cellSlots: Int32Array

  /** @param cellMs A whole number, no longer than a bucket is on an ordinary day. */
  constructor(
    private readonly rounding: Rounding,
    private readonly slots: NumberSlots,
    private readonly cellMs: number,
    { min, max }: { min: number; max: number },
  ) {
    this.origin = Math.trunc(min)
    const cellCount = Math.floor((Math.trunc(max) - this.origin) / cellMs) + 1
    const fits = Number.isSafeInteger(this.origin) && Number.isSafeInteger(Math.trunc(max)) && cellCount <= MAX_CELLS
    this.boundaries = fits ? new Float64Array(cellCount).fill(Number.NaN) : undefined
    this.cellSlots = new Int32Array(fits ? 2 * cellCount : 0)
  }

  /** Fills the rows' `slots` from their `numbers`, which are whole. */
  assign(rows: ValueRows): void {
    const { boundaries, cellSlots, origin, cellMs } = this
    const { numbers, slots, count } = rows
    if (!boundaries) {
      for (let row = 0; row < count; row++) numbers[row] = this.rounding.round(numbers[row]) + 0
      this.slots.assign(rows)
      return
    }
    for (let row = 0; row < count; row++) {
      const millis = numbers[row]
      const cell = ((millis - origin) / cellMs) | 0
      const boundary = boundaries[cell]
      // The comparison is used as a number: as a branch it would be mispredicted on every other row.
      slots[row] = Number.isNaN(boundary)
        ? this.learn(boundaries, cell, millis)
        : cellSlots[2 * cell + +(millis >= boundary)]
    }
  }

  private learn(boundaries: Float64Array, cell: number, millis: number): number {
    const { rounding } = this
    const start = this.origin + cell * this.cellMs
    const last = start + this.cellMs - 1
    const firstKey = rounding.round(start)
    const lastKey = rounding.round(last)
    if (firstKey === lastKey || (lastKey > start && rounding.round(lastKey - 1) === firstKey)) {
      boundaries[cell] = lastKey
      this.cellSlots[2 * cell] = this.slotOf(firstKey)
      this.cellSlots[2 * cell + 1] = this.slotOf(lastKey)
    }
    return this.slotOf(rounding.round(millis))
  }

  private slotOf(key: number): number {
    return this.slots.slotOf(key + 0, 0)
  }
}
