import { DoubleList, IntList } from '../bytes/lists.js'
import type { Numeric } from '../json/value.js'

export type NumericColumnData = {
  readonly name: string
  readonly values: Float64Array
  readonly starts: Int32Array | undefined
  readonly residuals: Int16Array | undefined
}

/** Range queries and sorting skip documents by zones of this many, as a power of two. */
export const ZONE_BITS = 9

export interface Zones {
  /** The least and greatest value of each zone. A zone with no value has Infinity and -Infinity. */
  readonly mins: Float64Array
  readonly maxes: Float64Array
  /** 1 for a zone in which every document has a value. */
  readonly full: Uint8Array
  readonly allFull: boolean
}

/**
 * The numbers of one field, by document.
 *
 * Without `starts`, no document has several values: `values[doc]` is its value, or NaN. With `starts`, its values are
 * those from `starts[doc]` to `starts[doc + 1]`, in rising order. `start` and `end` serve both layouts.
 *
 * A long past 2^53 is held as the nearest double and what that is off by, so that doubles serve everything but ties.
 */
export class NumericColumn {
  readonly name: string
  readonly values: Float64Array
  readonly starts: Int32Array | undefined
  /** Absent when every value is exactly its double. */
  readonly residuals: Int16Array | undefined
  private cachedZones: Zones | undefined

  constructor(data: NumericColumnData) {
    this.name = data.name
    this.values = data.values
    this.starts = data.starts
    this.residuals = data.residuals
  }

  start(doc: number): number {
    return this.starts ? this.starts[doc] : doc
  }

  end(doc: number): number {
    if (this.starts) return this.starts[doc + 1]
    return Number.isNaN(this.values[doc]) ? doc : doc + 1
  }

  residual(place: number): number {
    return this.residuals ? this.residuals[place] : 0
  }

  /** The value at a place of a whole-number field, exactly. */
  exactInteger(place: number): Numeric {
    return joinInteger(this.values[place], this.residual(place))
  }

  get zones(): Zones {
    this.cachedZones ??= this.findZones()
    return this.cachedZones
  }

  private findZones(): Zones {
    const docCount = this.starts ? this.starts.length - 1 : this.values.length
    const zoneCount = ((docCount - 1) >> ZONE_BITS) + 1
    const mins = new Float64Array(zoneCount).fill(Infinity)
    const maxes = new Float64Array(zoneCount).fill(-Infinity)
    const full = new Uint8Array(zoneCount).fill(1)
    for (let doc = 0; doc < docCount; doc++) {
      const zone = doc >> ZONE_BITS
      const start = this.start(doc)
      const end = this.end(doc)
      if (start === end) {
        full[zone] = 0
        continue
      }
      if (this.values[start] < mins[zone]) mins[zone] = this.values[start]
      if (this.values[end - 1] > maxes[zone]) maxes[zone] = this.values[end - 1]
    }
    return { mins, maxes, full, allFull: !full.includes(0) }
  }
}

/** What a value's nearest double is off by. For a 64-bit integer, at most 512 either way. */
export function residualOf(value: Numeric): number {
  return typeof value === 'bigint' ? Number(value - BigInt(Number(value))) : 0
}

export function joinInteger(rounded: number, residual: number): Numeric {
  return Number.isSafeInteger(rounded) ? rounded : BigInt(rounded) + BigInt(residual)
}

/** Gathers values in order of document. */
export class NumericColumnBuilder {
  private readonly docs = new IntList()
  private readonly values = new DoubleList()
  private readonly residuals = new IntList()

  constructor(private readonly name: string) {}

  add(doc: number, value: number, residual: number): void {
    if (residual !== 0) {
      while (this.residuals.length < this.values.length) this.residuals.push(0)
      this.residuals.push(residual)
    }
    this.docs.push(doc)
    this.values.push(value)
  }

  finish(docCount: number): NumericColumnData {
    const { name, docs } = this
    const starts = valueStarts(docs, docCount)
    const values = new Float64Array(starts ? docs.length : docCount).fill(Number.NaN)
    const residuals = this.residuals.length > 0 ? new Int16Array(values.length) : undefined
    for (let entry = 0; entry < docs.length; entry++) {
      const place = starts ? entry : docs.items[entry]
      values[place] = this.values.items[entry]
      if (residuals && entry < this.residuals.length) residuals[place] = this.residuals.items[entry]
    }
    for (let doc = 0; starts && doc < docCount; doc++) {
      if (starts[doc + 1] - starts[doc] > 1) sortValues(values, residuals, starts[doc], starts[doc + 1])
    }
    return { name, values, starts, residuals }
  }
}

function sortValues(values: Float64Array, residuals: Int16Array | undefined, start: number, end: number): void {
  if (!residuals) {
    values.subarray(start, end).sort()
    return
  }
  const pairs = Array.from(values.subarray(start, end), (value, place) => ({
    value,
    residual: residuals[start + place],
  }))
  pairs.sort((left, right) => left.value - right.value || left.residual - right.residual)
  pairs.forEach(({ value, residual }, place) => {
    values[start + place] = value
    residuals[start + place] = residual
  })
}

/**
 * Takes the document of each value, in rising order. Returns where each document's values begin, with the total at the
 * end, or `undefined` if no document has more than one value.
 */
function valueStarts({ items: docs, length }: IntList, docCount: number): Int32Array | undefined {
  let repeated = false
  for (let entry = 1; entry < length && !repeated; entry++) repeated = docs[entry] === docs[entry - 1]
  if (!repeated) return undefined

  const starts = new Int32Array(docCount + 1)
  for (let entry = 0; entry < length; entry++) starts[docs[entry] + 1]++
  for (let doc = 0; doc < docCount; doc++) starts[doc + 1] += starts[doc]
  return starts
}
