import { compareUtf8 } from '../../../bytes/utf8.js'
import type { BytesField } from '../../../mapping/field.js'
import type { OrdinalColumn } from '../../../segment/ordinal-column.js'
import type { Leaf, Snapshot } from '../../../segment/snapshot.js'
import type { Rows } from '../aggregation.js'
import { GlobalOrdinals } from './global-ordinals.js'
import { spreadValues, type ValueRows, type ValueSink, type ValueSpans, valueRows } from './value-rows.js'

const NO_SLOT = -1

/**
 * The terms of one field in one index. It fills `slots` in the rows that it hands over: a term's slot is its global
 * ordinal, and a stand-in for missing values that is no term of the index has the slot after the last.
 */
export class KeywordValues {
  /** Whether the terms are worked out for each document, and so are in no column. */
  readonly isComputed: boolean = false
  private readonly ordinals: GlobalOrdinals
  private readonly missingSlot: number = NO_SLOT
  /** Where among the ordinals the stand-in sorts. */
  private readonly missingRank: number = 0
  private column: OrdinalColumn | undefined
  private toGlobal: Int32Array | undefined

  constructor(
    snapshot: Snapshot,
    readonly fieldName: string | undefined,
    protected readonly missing: string | undefined,
    readonly isMapped = fieldName !== undefined,
    /** Set where the terms are not what requests and replies spell, as with IP addresses. */
    readonly bytesField?: BytesField,
  ) {
    this.ordinals = GlobalOrdinals.of(snapshot, fieldName)
    const { size } = this.ordinals
    if (missing !== undefined) {
      const place = this.ordinals.ceiling(missing)
      this.missingSlot = place < size && this.ordinals.term(place) === missing ? place : size
      this.missingRank = place - 0.5
    }
  }

  get slotCount(): number {
    return Math.max(this.ordinals.size, this.missingSlot + 1)
  }

  get hasStandIn(): boolean {
    return this.missing !== undefined
  }

  key(slot: number): string {
    return slot < this.ordinals.size ? this.ordinals.term(slot) : (this.missing as string)
  }

  /** A key as a reply shows it. */
  show(key: string): string {
    return this.bytesField?.toText(key) ?? key
  }

  /** Orders slots as their terms are ordered. */
  compare(left: number, right: number): number {
    const { size } = this.ordinals
    return (left < size ? left : this.missingRank) - (right < size ? right : this.missingRank)
  }

  /** Returns what orders a slot's term against this one, without reading it. */
  comparerTo(term: string): (slot: number) => number {
    const { ordinals } = this
    const place = ordinals.ceiling(term)
    const rank = place < ordinals.size && ordinals.term(place) === term ? place : place - 0.5
    return (slot) => (slot < ordinals.size ? slot - rank : compareUtf8(this.key(slot), term))
  }

  columnOf(leaf: Leaf): OrdinalColumn | undefined {
    return this.fieldName === undefined ? undefined : leaf.segment.inverted(this.fieldName)?.column
  }

  enter(leaf: Leaf): void {
    this.column = this.columnOf(leaf)
    this.toGlobal = this.ordinals.mapOf(leaf)
  }

  spansIn(leaf: Leaf): ValueSpans | undefined {
    return this.columnOf(leaf)
  }

  read(rows: Rows, sink: ValueSink): void {
    const { column } = this
    if (!column && !this.hasStandIn) return
    const output = valueRows.take().borrow(rows)
    if (column?.starts) {
      spreadValues(rows, column.starts, this.hasStandIn, output, () => sink.take(this.lookUp(column.ordinals, output)))
    } else {
      if (!column) output.slots.fill(this.missingSlot, 0, rows.count)
      else if (!gather(column.ordinals, this.toGlobal, output)) this.gatherSparse(column.ordinals, rows, output)
      if (output.count > 0) sink.take(output)
    }
    valueRows.give(output)
  }

  private gatherSparse(ordinals: Int32Array, rows: Rows, output: ValueRows): void {
    const { docs, buckets, slots } = output.own()
    let count = 0
    for (let row = 0; row < rows.count; row++) {
      const slot = this.slotOf(ordinals[rows.docs[row]])
      if (slot === NO_SLOT) continue
      docs[count] = rows.docs[row]
      buckets[count] = rows.buckets[row]
      slots[count++] = slot
    }
    output.count = count
  }

  private lookUp(ordinals: Int32Array, output: ValueRows): ValueRows {
    const { slots, count } = output
    for (let row = 0; row < count; row++)
      slots[row] = slots[row] < 0 ? this.missingSlot : this.slotOf(ordinals[slots[row]])
    return output
  }

  private slotOf(ordinal: number): number {
    if (ordinal < 0) return this.missingSlot
    return this.toGlobal ? this.toGlobal[ordinal] : ordinal
  }
}

/** The usual case, in which every document has one term. Returns false at the first that has none. */
function gather(ordinals: Int32Array, toGlobal: Int32Array | undefined, { docs, slots, count }: ValueRows): boolean {
  for (let row = 0; row < count; row++) {
    const ordinal = ordinals[docs[row]]
    if (ordinal < 0) return false
    slots[row] = toGlobal === undefined ? ordinal : toGlobal[ordinal]
  }
  return true
}
