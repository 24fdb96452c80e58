import type { Numeric } from '../../../json/value.js'
import { joinInteger } from '../../../segment/numeric-column.js'
import { circuitBroken, SearchBudget } from '../../budget.js'
import type { ValueRows } from './value-rows.js'

/** One table of this many keys takes some 300 MB. A request that needs more is refused, to spare the application. */
const MAX_KEYS = 2 ** 23
const KEY_WIDTH = 3

/** Numbers distinct keys from 0 up, in the order met. A key is three 32-bit integers. */
export class SlotTable {
  size = 0
  private keys = new Int32Array(16 * KEY_WIDTH)
  /** Open addressing. Each cell is a slot plus one, so that 0 is free. It is never more than half full. */
  private cells = new Int32Array(32)

  slotOf(first: number, second: number, third: number): number {
    const { keys, cells } = this
    const mask = cells.length - 1
    for (let cell = hash(first, second, third) & mask; ; cell = (cell + 1) & mask) {
      const slot = cells[cell] - 1
      if (slot < 0) return this.add(cell, first, second, third)
      const at = slot * KEY_WIDTH
      if (keys[at] === first && keys[at + 1] === second && keys[at + 2] === third) return slot
    }
  }

  keyPart(slot: number, part: 0 | 1 | 2): number {
    return this.keys[slot * KEY_WIDTH + part]
  }

  private add(cell: number, first: number, second: number, third: number): number {
    const at = this.size * KEY_WIDTH
    this.keys[at] = first
    this.keys[at + 1] = second
    this.keys[at + 2] = third
    this.cells[cell] = ++this.size
    if (this.size * 2 === this.cells.length) this.grow()
    return this.size - 1
  }

  private grow(): void {
    checkKeyCount(this.size)
    SearchBudget.current?.gather(this.keys.byteLength + this.cells.byteLength)
    const keys = new Int32Array(this.keys.length * 2)
    const cells = new Int32Array(this.cells.length * 2)
    const mask = cells.length - 1
    keys.set(this.keys)
    for (let slot = 0, at = 0; slot < this.size; at += KEY_WIDTH) {
      let cell = hash(keys[at], keys[at + 1], keys[at + 2]) & mask
      while (cells[cell] !== 0) cell = (cell + 1) & mask
      cells[cell] = ++slot
    }
    this.keys = keys
    this.cells = cells
  }
}

export function checkKeyCount(count: number): void {
  if (count < MAX_KEYS) return
  const reason = `An aggregation has over ${MAX_KEYS} distinct buckets or values. Narrow the query, or nest fewer aggregations.`
  throw circuitBroken(reason)
}

/** A double's variety is in its high bits and an ordinal's in its low ones, so both are folded over the whole word. */
function hash(first: number, second: number, third: number): number {
  const joined = Math.imul(first ^ (first >>> 16), 0x9e3779b1) + second + third
  const mixed = Math.imul(joined ^ (joined >>> 16), 0x85ebca6b)
  return mixed ^ (mixed >>> 15)
}

const oneDouble = new Float64Array(1)
const itsHalves = new Int32Array(oneDouble.buffer)

/** Gives a slot to each distinct number. Longs that round to one double are told apart by their residuals. */
export class NumberSlots {
  private readonly table = new SlotTable()

  get slotCount(): number {
    return this.table.size
  }

  slotOf(value: number, residual: number): number {
    oneDouble[0] = value
    return this.table.slotOf(itsHalves[0], itsHalves[1], residual)
  }

  /** Fills the rows' `slots` from their `numbers`. */
  assign({ numbers, residuals, hasResiduals, slots, count }: ValueRows): void {
    const halves = new Int32Array(numbers.buffer)
    for (let row = 0; row < count; row++) {
      slots[row] = this.table.slotOf(halves[2 * row], halves[2 * row + 1], hasResiduals ? residuals[row] : 0)
    }
  }

  double(slot: number): number {
    itsHalves[0] = this.table.keyPart(slot, 0)
    itsHalves[1] = this.table.keyPart(slot, 1)
    return oneDouble[0]
  }

  integer(slot: number): Numeric {
    return joinInteger(this.double(slot), this.table.keyPart(slot, 2))
  }

  compare(left: number, right: number): number {
    return this.double(left) - this.double(right) || this.table.keyPart(left, 2) - this.table.keyPart(right, 2)
  }
}
