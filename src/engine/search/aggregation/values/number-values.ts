import type { Field } from '../../../mapping/field.js'
import type { NumericColumn } from '../../../segment/numeric-column.js'
import type { Leaf, Snapshot } from '../../../segment/snapshot.js'
import type { Rows } from '../aggregation.js'
import type { ValueFormat } from './value-format.js'
import { spreadValues, type ValueRows, type ValueSink, type ValueSpans, valueRows } from './value-rows.js'

/** The numbers, dates or booleans of one field in one index. It fills `numbers` in the rows that it hands over. */
export class NumberValues {
  /** Whether the values are worked out for each document, and so are in no column. */
  readonly isComputed: boolean = false
  readonly isMapped: boolean
  readonly isIntegral: boolean
  private column: NumericColumn | undefined

  /** @param missing What stands in for a document that has no value, or NaN. */
  constructor(
    readonly field: Field | undefined,
    readonly isDate: boolean,
    readonly format: ValueFormat,
    readonly missing: number,
  ) {
    this.isMapped = field !== undefined
    this.isIntegral =
      (field?.kind !== 'number' || field.integral) && (Number.isNaN(missing) || Number.isInteger(missing))
  }

  get hasStandIn(): boolean {
    return !Number.isNaN(this.missing)
  }

  columnOf(leaf: Leaf): NumericColumn | undefined {
    return this.field && leaf.segment.numeric(this.field.name)
  }

  enter(leaf: Leaf): void {
    this.column = this.columnOf(leaf)
  }

  spansIn(leaf: Leaf): ValueSpans | undefined {
    return this.columnOf(leaf)
  }

  read(rows: Rows, sink: ValueSink): void {
    const { column } = this
    if (!column && !this.hasStandIn) return
    const output = valueRows.take().borrow(rows)
    if (column?.starts) {
      spreadValues(rows, column.starts, this.hasStandIn, output, () => sink.take(this.lookUp(column, output)))
    } else if (sink.readsInPlace && column?.zones.allFull && !column.residuals) {
      output.lend(column.values, sink)
    } else {
      if (!column) output.numbers.fill(this.missing, 0, rows.count)
      else if (column.residuals || !gather(column.values, output)) this.gatherSparse(column, rows, output)
      if (output.count > 0) sink.take(output)
    }
    valueRows.give(output)
  }

  /** The least and the greatest value that a row can have. With no value at all, they are infinite and cross. */
  extent(snapshot: Snapshot): { min: number; max: number } {
    const { min, max } = snapshot.derive(`extent:${this.field?.name ?? ''}`, () => {
      const extent = { min: Infinity, max: -Infinity }
      for (const leaf of snapshot.leaves) {
        const zones = this.columnOf(leaf)?.zones
        for (const least of zones?.mins ?? []) extent.min = Math.min(extent.min, least)
        for (const greatest of zones?.maxes ?? []) extent.max = Math.max(extent.max, greatest)
      }
      return extent
    })
    return this.hasStandIn ? { min: Math.min(min, this.missing), max: Math.max(max, this.missing) } : { min, max }
  }

  private gatherSparse({ values, residuals }: NumericColumn, rows: Rows, output: ValueRows): void {
    const { docs, buckets, numbers } = output.own()
    let count = 0
    for (let row = 0; row < rows.count; row++) {
      const doc = rows.docs[row]
      const value = Number.isNaN(values[doc]) ? this.missing : values[doc]
      if (Number.isNaN(value)) continue
      docs[count] = doc
      buckets[count] = rows.buckets[row]
      if (residuals) output.residuals[count] = residuals[doc]
      numbers[count++] = value
    }
    output.count = count
    output.hasResiduals = residuals !== undefined
  }

  private lookUp({ values, residuals }: NumericColumn, output: ValueRows): ValueRows {
    const { slots: places, numbers, count } = output
    for (let row = 0; row < count; row++) {
      const place = places[row]
      numbers[row] = place < 0 ? this.missing : values[place]
      if (residuals) output.residuals[row] = place < 0 ? 0 : residuals[place]
    }
    output.hasResiduals = residuals !== undefined
    return output
  }
}

/** The usual case, in which every document has one value. Returns false at the first that has none. */
function gather(values: Float64Array, { docs, numbers, count }: ValueRows): boolean {
  for (let row = 0; row < count; row++) {
    const value = values[docs[row]]
    if (Number.isNaN(value)) return false
    numbers[row] = value
  }
  return true
}
