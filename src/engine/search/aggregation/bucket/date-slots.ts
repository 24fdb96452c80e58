import type { Rounding } from '../../../mapping/date/rounding.js'
import type { NumberSlots } from '../values/slot-table.js'
import type { ValueRows } from '../values/value-rows.js'

/** Past this, the table would cost more to set up than it saves. */
const MAX_CELLS = 1 << 16
/** Within this many milliseconds of 1970, rounding errors stay far below the half millisecond that `lookUp` allows. */
const MAX_INSTANT = 2 ** 48
const UNKNOWN = -1

/**
 * Finds the bucket of each instant without calendar arithmetic. Time is cut into cells too short to hold more than one
 * boundary between buckets. The first instant that falls in a cell works out its boundary and the slots on both sides;
 * every later one costs two multiplications.
 */
export class DateSlots {
  private readonly origin: number
  /** Each cell's boundary, counted in cells from the origin. It starts as the cell's own start. */
  private readonly boundaries: Float64Array | undefined
  /** For each cell, the slots on both sides. They stay unknown if a change of the clocks gives it two boundaries. */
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
    const fits = min <= max && Math.max(-min, max, cellMs) <= MAX_INSTANT && cellCount <= MAX_CELLS
    this.boundaries = fits ? new Float64Array(cellCount) : undefined
    for (let cell = 0; this.boundaries && cell < cellCount; cell++) this.boundaries[cell] = cell
    this.cellSlots = new Int32Array(fits ? 2 * cellCount : 0).fill(UNKNOWN)
  }

  /** Fills the rows' `slots` from their numbers, which are whole. */
  assign(rows: ValueRows): void {
    const { boundaries } = this
    const { numbers, source, places, slots, count } = rows
    if (!boundaries) {
      for (let row = 0; row < count; row++) numbers[row] = this.rounding.round(source[places[row]]) + 0
      this.slots.assign(rows)
    } else if (!this.lookUp(boundaries, rows)) {
      for (let row = 0; row < count; row++)
        if (slots[row] === UNKNOWN) slots[row] = this.learn(boundaries, source[places[row]])
    }
  }

  /** Returns whether every slot was known. The loop makes no call, so that V8 keeps its arrays in registers. */
  private lookUp(boundaries: Float64Array, { source, places, slots, count }: ValueRows): boolean {
    const { cellSlots } = this
    const perCell = 1 / this.cellMs
    const shift = 0.5 - this.origin
    let allSlots = 0
    for (let row = 0; row < count; row++) {
      const place = (source[places[row]] + shift) * perCell
      const cell = place | 0
      // 0 before the boundary and 1 from it on. A comparison would become a branch, and a badly predicted one.
      const side = (place - boundaries[cell] + 1) | 0
      const slot = cellSlots[(2 * cell + side) | 0]
      slots[row] = slot
      allSlots |= slot
    }
    return allSlots >= 0
  }

  private learn(boundaries: Float64Array, millis: number): number {
    const { rounding, origin, cellMs, cellSlots } = this
    const cell = Math.floor((millis - origin) / cellMs)
    if (cellSlots[2 * cell] === UNKNOWN) {
      const start = origin + cell * cellMs
      const firstKey = rounding.round(start)
      const lastKey = rounding.round(start + cellMs - 1)
      if (firstKey !== lastKey && (lastKey <= start || rounding.round(lastKey - 1) !== firstKey)) {
        return this.slotOf(rounding.round(millis))
      }
      boundaries[cell] = (Math.max(lastKey, start) - origin) / cellMs
      cellSlots[2 * cell] = this.slotOf(firstKey)
      cellSlots[2 * cell + 1] = this.slotOf(lastKey)
    }
    return cellSlots[2 * cell + Number((millis + 0.5 - origin) / cellMs >= boundaries[cell])]
  }

  private slotOf(key: number): number {
    return this.slots.slotOf(key + 0, 0)
  }
}
