import { compareUtf8 } from '../../../bytes/utf8.js'
import type { Numeric } from '../../../json/value.js'
import { residualOf } from '../../../segment/numeric-column.js'
import type { Leaf, Snapshot } from '../../../segment/snapshot.js'
import { SearchBudget } from '../../budget.js'
import { BATCH_CAPACITY } from '../../scorer/batch.js'
import { compareNumbers } from '../../sort/sort-key.js'
import type { Rows } from '../aggregation.js'
import { KeywordValues } from './keyword-values.js'
import { NumberValues } from './number-values.js'
import { checkKeyCount } from './slot-table.js'
import type { ValueFormat } from './value-format.js'
import { type ValueSink, type ValueSpans, valueRows } from './value-rows.js'

/** What keeping a term costs, apart from its characters. */
const TERM_BYTES = 64

/** Works out the values of each document of a segment, in any order. The list becomes the caller's own. */
export type Computation<Value> = (leaf: Leaf) => (doc: number) => Value[]

interface NumberTraits {
  readonly isDate: boolean
  readonly isIntegral: boolean
  readonly format: ValueFormat
  readonly missing: number
}

/** A script's numbers. */
export class ComputedNumbers extends NumberValues {
  override readonly isComputed = true
  override readonly isMapped = true
  override readonly isIntegral: boolean
  private compute: (doc: number) => Numeric[] = () => []

  constructor(
    { isDate, isIntegral, format, missing }: NumberTraits,
    private readonly computation: Computation<Numeric>,
  ) {
    super(undefined, isDate, format, missing)
    this.isIntegral = isIntegral && (Number.isNaN(missing) || Number.isInteger(missing))
  }

  override enter(leaf: Leaf): void {
    this.compute = this.computation(leaf)
  }

  override spansIn(leaf: Leaf): ValueSpans {
    return spansOf(this.computation(leaf))
  }

  override read(rows: Rows, sink: ValueSink): void {
    spreadComputed(rows, sink, 'numbers', (doc) => {
      const numbers = this.compute(doc)
      return numbers.length === 0 && this.hasStandIn ? [this.missing] : numbers
    })
  }

  override extent(): { min: number; max: number } {
    return { min: -Infinity, max: Infinity }
  }
}

/** A script's terms. They get their slots as they are met, and a document may have one several times. */
export class ComputedKeywords extends KeywordValues {
  override readonly isComputed = true
  private readonly terms: string[] = []
  private readonly slotsByTerm = new Map<string, number>()
  private compute: (doc: number) => string[] = () => []

  constructor(
    snapshot: Snapshot,
    missing: string | undefined,
    private readonly computation: Computation<string>,
  ) {
    super(snapshot, undefined, missing, true)
    if (missing !== undefined) this.meet(missing)
  }

  override get slotCount(): number {
    return this.terms.length
  }

  override key(slot: number): string {
    return this.terms[slot]
  }

  override compare(left: number, right: number): number {
    return left === right ? 0 : compareUtf8(this.terms[left], this.terms[right])
  }

  override enter(leaf: Leaf): void {
    this.compute = this.computation(leaf)
  }

  override spansIn(leaf: Leaf): ValueSpans {
    return spansOf(this.computation(leaf))
  }

  override read(rows: Rows, sink: ValueSink): void {
    spreadComputed(rows, sink, 'slots', (doc) => {
      const terms = this.compute(doc)
      if (terms.length === 0 && this.missing !== undefined) terms.push(this.missing)
      return terms.map((term) => this.meet(term))
    })
  }

  private meet(term: string): number {
    let slot = this.slotsByTerm.get(term)
    if (slot === undefined) {
      slot = this.terms.push(term) - 1
      checkKeyCount(slot)
      SearchBudget.current?.gather(TERM_BYTES + 2 * term.length)
      this.slotsByTerm.set(term, slot)
    }
    return slot
  }
}

function spansOf(compute: (doc: number) => readonly unknown[]): ValueSpans {
  return { start: () => 0, end: (doc) => compute(doc).length }
}

/** As `spreadValues` does for a column. A document that is in several buckets is worked out once. */
function spreadComputed(
  rows: Rows,
  sink: ValueSink,
  target: 'numbers' | 'slots',
  compute: (doc: number) => Numeric[],
): void {
  const output = valueRows.take().own()
  const handOver = () => {
    output.hasRepeats = true
    output.hasResiduals = target === 'numbers'
    if (output.count > 0) sink.take(output)
  }
  let values: Numeric[] = []
  for (let row = 0; row < rows.count; row++) {
    const doc = rows.docs[row]
    if (row === 0 || doc !== rows.docs[row - 1]) values = compute(doc)
    if (values.length > 1) values.sort(compareNumbers)
    if (output.count + values.length > BATCH_CAPACITY) {
      handOver()
      output.own().widen(values.length)
    }
    for (const value of values) {
      output.docs[output.count] = doc
      output.buckets[output.count] = rows.buckets[row]
      output.residuals[output.count] = typeof value === 'bigint' ? residualOf(value) : 0
      output[target][output.count++] = Number(value)
    }
  }
  handOver()
  valueRows.give(output)
}
