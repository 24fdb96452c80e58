import { illegalArgument } from '../../errors.js'
import { jsonDouble, jsonFloat } from '../../json/java-number.js'
import { type Json, LONG_MAX, LONG_MIN, type Numeric, toNumeric } from '../../json/value.js'
import type { DateFormat } from '../../mapping/date/format.js'
import { parseDateMath } from '../../mapping/date/math.js'
import { parseNanos, printNanos } from '../../mapping/date/nanos.js'
import type { NumericColumn } from '../../segment/numeric-column.js'
import type { Leaf } from '../../segment/snapshot.js'
import { parseDouble } from './computed-key.js'
import type { FieldSort, SortMode } from './field-sort.js'
import { OWN_COLUMNS } from './sort-columns.js'
import { compareNumbers, type SortKey, type SortReader, type SortValue } from './sort-key.js'

export type SortedAs = 'int' | 'long' | 'float' | 'double'

/** What a missing value counts as, at the low end and at the high end. */
const EXTREMES: Record<SortedAs, readonly [Numeric, Numeric]> = {
  int: [-(2 ** 31), 2 ** 31 - 1],
  long: [LONG_MIN, LONG_MAX],
  float: [-Infinity, Infinity],
  double: [-Infinity, Infinity],
}

/** For a date field. Sort values are printed only if the request gave a format. */
export interface DateSorting {
  readonly format: DateFormat
  readonly printed: boolean
  readonly now: number
  /** Whether values are nanoseconds, and not milliseconds. */
  readonly inNanos: boolean
}

/** Sorts by a numeric column: numbers, dates and booleans. */
export class NumericKey implements SortKey {
  readonly type: SortKey['type']
  readonly descending: boolean
  private readonly sign: number
  private readonly missing: Numeric

  /** @param field `undefined` for an unmapped field, which no document has. */
  constructor(
    readonly field: string | undefined,
    private readonly sort: FieldSort,
    private readonly sortedAs: SortedAs,
    private readonly date?: DateSorting,
  ) {
    const { descending, missing } = sort
    this.type = sortedAs === 'int' || sortedAs === 'long' ? 'integer' : sortedAs
    this.descending = descending
    this.sign = descending ? -1 : 1
    const isExtreme = missing === '_first' || missing === '_last'
    const extremes = date?.inNanos && sort.numericType !== 'long' ? [0, LONG_MAX] : EXTREMES[sortedAs]
    this.missing = isExtreme ? extremes[(missing === '_last') === descending ? 0 : 1] : this.parseNumber(missing)
  }

  compare(left: SortValue, right: SortValue): number {
    return this.sign * compareNumbers(left, right)
  }

  reader(leaf: Leaf): SortReader {
    const { sign, missing } = this
    const column = this.field === undefined ? undefined : (this.sort.columns ?? OWN_COLUMNS).numbers(leaf, this.field)
    const rankOf = (value: SortValue): number => sign * Number(value)
    const missingRank = rankOf(missing)
    if (!column) return { rankOf, value: () => missing, rank: () => missingRank, bestRankIn: () => missingRank }

    const value = (doc: number): Numeric => this.valueOf(column, doc)
    if (column.starts) return { rankOf, value, rank: (doc) => rankOf(value(doc)) }
    const { values } = column
    const { mins, maxes, full } = column.zones
    const rankOfStored = (stored: number): number => sign * (this.type === 'integer' ? Math.trunc(stored) : stored)
    return {
      rankOf,
      value,
      values,
      sign,
      rank: (doc) => (Number.isNaN(values[doc]) ? missingRank : rankOfStored(values[doc])),
      bestRankIn: (zone) =>
        Math.min(rankOfStored(sign < 0 ? maxes[zone] : mins[zone]), full[zone] ? Infinity : missingRank),
    }
  }

  fromJson(json: Json): SortValue {
    const { date } = this
    if (!date || typeof json !== 'string') return this.parseNumber(json)
    return date.inNanos ? toNumeric(parseNanos(String(json), date)) : parseDateMath(String(json), date)
  }

  toJson(value: SortValue): Json {
    const { date } = this
    if (date?.printed && (value === LONG_MAX || value === LONG_MIN)) return null
    if (date?.printed)
      return date.inNanos ? printNanos(value as Numeric, date.format) : date.format.print(Number(value))
    if (this.type === 'integer') return value
    return (this.type === 'float' ? jsonFloat : jsonDouble)(Number(value))
  }

  private valueOf(column: NumericColumn, doc: number): Numeric {
    const start = column.start(doc)
    const end = column.end(doc)
    if (start === end) return this.missing
    const { mode } = this.sort
    if (end - start === 1 || mode === 'min' || mode === 'max') {
      const place = mode === 'max' ? end - 1 : start
      if (this.type !== 'integer') return column.values[place]
      return Number.isInteger(column.values[place]) ? column.exactInteger(place) : Math.trunc(column.values[place])
    }
    const values = column.values.subarray(start, end)
    if (this.type === 'integer') return Math.round(combine(values.map(Math.trunc), mode))
    const combined = combine(values, mode)
    return this.type === 'float' ? Math.fround(combined) : combined
  }

  private parseNumber(json: Json): Numeric {
    if (this.type !== 'integer') return this.type === 'float' ? Math.fround(parseDouble(json)) : parseDouble(json)
    if (json === true || json === 'true' || json === false || json === 'false') return Number(String(json) === 'true')
    const value = /^[+-]?\d+$/.test(String(json)) ? toNumeric(BigInt(String(json))) : Math.trunc(parseDouble(json))
    if (value < LONG_MIN || value > LONG_MAX) throw illegalArgument(`[${json}] is out of range for a long`)
    // A value from a long field of another index may not fit this one.
    const [min, max] = EXTREMES[this.sortedAs]
    if (value < min) return min
    return value > max ? max : value
  }
}

/** The values are in rising order. */
function combine(values: Float64Array, mode: SortMode): number {
  if (mode === 'median') return (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2
  const sum = values.reduce((total, value) => total + value)
  return mode === 'sum' ? sum : sum / values.length
}
