import type { NumericRange } from '../../mapping/field.js'
import { type NumericColumn, residualOf, ZONE_BITS } from '../../segment/numeric-column.js'
import type { Batch } from './batch.js'
import { scanRange } from './range-scan.js'
import { ConstantScorer, NO_MORE_DOCS } from './scorer.js'

/** The documents with a value in a range. It scans the column, and passes over zones that lie outside the range. */
export class NumericRangeScorer extends ConstantScorer {
  readonly maxCount: number = 0
  private readonly min: number
  private readonly max: number
  private readonly minResidual: number
  private readonly maxResidual: number
  /** One value a document, and doubles are enough to compare it. */
  private readonly plain: boolean

  constructor(
    private readonly column: NumericColumn,
    private readonly docCount: number,
    range: NumericRange,
    score: number,
  ) {
    super(score)
    this.min = Number(range.min)
    this.max = Number(range.max)
    this.minResidual = residualOf(range.min)
    this.maxResidual = residualOf(range.max)
    const exactDoubles = !column.residuals && this.minResidual <= 0 && this.maxResidual >= 0
    this.plain = exactDoubles && !column.starts

    const { mins, maxes, full } = column.zones
    for (let zone = 0; zone < mins.length; zone++) {
      const size = Math.min(docCount, (zone + 1) << ZONE_BITS) - (zone << ZONE_BITS)
      if (this.overlaps(zone)) this.maxCount += size
      if (exactDoubles && full[zone] && mins[zone] >= this.min && maxes[zone] <= this.max) this.minCount += size
    }
  }

  probe(target: number): number {
    if (target >= this.docCount) return NO_MORE_DOCS
    if (this.matches(target)) return target
    return this.overlaps(target >> ZONE_BITS) ? target + 1 : this.nextZoneFrom(target)
  }

  override fill(batch: Batch, from: number, to: number): number {
    if (!this.plain) return super.fill(batch, from, to)
    const start = batch.count
    const last = Math.min(to, this.docCount)
    let doc = this.nextZoneFrom(from)
    while (doc < last) {
      let zone = (doc >> ZONE_BITS) + 1
      while (zone << ZONE_BITS < last && this.overlaps(zone)) zone++
      const end = Math.min(last, zone << ZONE_BITS)
      scanRange(this.column.values, doc, end, this.min, this.max, batch)
      doc = this.nextZoneFrom(end)
    }
    batch.scores.fill(this.constant, start, batch.count)
    return doc
  }

  override retain(batch: Batch, start: number): void {
    if (!this.plain) {
      super.retain(batch, start)
      return
    }
    const { min, max, constant } = this
    const { values } = this.column
    const { docs, scores, count } = batch
    let kept = start
    for (let entry = start; entry < count; entry++) {
      const doc = docs[entry]
      docs[kept] = doc
      scores[kept] = scores[entry] + constant
      kept += +(values[doc] >= min) & +(values[doc] <= max)
    }
    batch.count = kept
  }

  private matches(doc: number): boolean {
    const { column, min, max } = this
    for (let place = column.start(doc), end = column.end(doc); place < end; place++) {
      const value = column.values[place]
      const aboveMin = value > min || (value === min && column.residual(place) >= this.minResidual)
      if (aboveMin) return value < max || (value === max && column.residual(place) <= this.maxResidual)
    }
    return false
  }

  private overlaps(zone: number): boolean {
    const { mins, maxes } = this.column.zones
    return mins[zone] <= this.max && maxes[zone] >= this.min && mins[zone] <= maxes[zone]
  }

  /** The first document from `doc` on whose zone can hold a match. */
  private nextZoneFrom(doc: number): number {
    for (let next = doc; next < this.docCount; next = ((next >> ZONE_BITS) + 1) << ZONE_BITS) {
      if (this.overlaps(next >> ZONE_BITS)) return next
    }
    return NO_MORE_DOCS
  }
}
