import type { Field } from './fields.js'
import type { Bounds } from './state.js'

/** A field's values over the whole index. Dates are in milliseconds. */
export interface Spread {
  readonly min: number
  readonly max: number
  /** Few of the values above zero are less than this. It is 0 if most values are. */
  readonly low: number
  readonly median: number
}

/** The bars of a histogram. Each runs from its edge up to, and not including, the next. */
export interface Bins {
  readonly edges: readonly number[]
  readonly unit: 'integer' | 'decimal' | 'day' | 'minute'
  readonly aggregation: object
  /** The field's least and greatest value, spelt as bounds are. */
  readonly limits: Pick<Bounds, 'from' | 'to'>
}

const MOST_BARS = 32
const MINUTE = 60_000
const HOUR = 60 * MINUTE
const DAY = 24 * HOUR
/** The first Monday after the epoch, since weeks start on one. */
const MONDAY = 4 * DAY
const FIXED_INTERVALS = {
  '1m': MINUTE,
  '5m': 5 * MINUTE,
  '15m': 15 * MINUTE,
  '1h': HOUR,
  '3h': 3 * HOUR,
  '6h': 6 * HOUR,
  '1d': DAY,
}
/** The finest first. */
const LOGARITHMIC_STEPS = [[1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8], [1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3], [1]]

/** `undefined` if the values cannot be drawn: they are all the same, or too large for a double to tell apart. */
export function binsOf(field: Field, measured: Spread): Bins | undefined {
  // The server gives a float as a double, with digits that no document had: 4.1 comes as 4.0999999.
  const digits = { float: 7, half_float: 4 }[String(field.mapping.type)] ?? 16
  const [min, max] = [measured.min, measured.max].map((limit) => Number(limit.toPrecision(digits)))
  const spread = { ...measured, min: Math.min(min, measured.min), max: Math.max(max, measured.max) }
  if (!(max > min) || Math.max(-min, max) > Number.MAX_SAFE_INTEGER / 10) return undefined
  if (field.kind === 'date') return dateBins(field.path, spread)
  const unit = field.kind === 'integer' ? 'integer' : 'decimal'
  // Even bars would put most of such values, prices or populations, in the first.
  const hasLongTail = min >= 0 && spread.median - min < (max - min) / 10
  const uneven = hasLongTail ? logarithmicEdges(spread, unit === 'integer') : undefined
  const interval = roundStep((max - min) / (MOST_BARS - 1), unit === 'integer')
  const edges = uneven ?? evenEdges(spread, interval)
  if (new Set(edges).size < edges.length) return undefined
  // A histogram divides by its interval, and a fraction would put some values on an edge into the bar below.
  const aggregation =
    !uneven && Number.isInteger(interval)
      ? { histogram: { field: field.path, interval, min_doc_count: 1 } }
      : { range: { field: field.path, ranges: edges.slice(1).map((to, bar) => ({ from: edges[bar], to })) } }
  return { edges, unit, aggregation, limits: { from: String(min), to: String(max) } }
}

/** The least of 1, 2, 5, 10, 20… that reaches the given size. */
function roundStep(size: number, isWhole: boolean): number {
  const power = 10 ** Math.floor(Math.log10(size))
  const step = tidy(([1, 2, 5].find((digit) => digit * power >= size) ?? 10) * power)
  return isWhole ? Math.max(1, step) : step
}

/** Takes off the error of binary arithmetic: 0.1 × 3 is 0.3. */
function tidy(value: number): number {
  return Number(value.toPrecision(15))
}

function evenEdges({ min, max }: Pick<Spread, 'min' | 'max'>, step: number, origin = 0): number[] {
  const [first, last] = [min, max].map((value) => Math.floor(tidy((value - origin) / step)))
  return Array.from({ length: last - first + 2 }, (_, bar) => tidy(origin + (first + bar) * step))
}

function logarithmicEdges({ min, max, low }: Spread, isWhole: boolean): number[] | undefined {
  const start = low || (isWhole ? 1 : max / 1000)
  const [lowest, highest] = [start, max].map((value) => Math.floor(Math.log10(value)))
  const powers = Array.from({ length: highest - lowest + 2 }, (_, place) => 10 ** (lowest + place))
  for (const steps of LOGARITHMIC_STEPS) {
    const marks = powers
      .flatMap((power) => steps.map((step) => tidy(step * power)))
      .filter((mark) => !isWhole || Number.isInteger(mark))
    const first = marks.findLastIndex((mark) => mark <= start)
    const edges = marks.slice(Math.max(0, first), marks.findIndex((mark) => mark > max) + 1)
    if (edges.length <= MOST_BARS) return edges[0] > min ? [0, ...edges] : edges
  }
  return undefined
}

function dateBins(field: string, spread: Spread): Bins | undefined {
  const [first, last] = [new Date(spread.min), new Date(spread.max)]
  if (!(first.getUTCFullYear() >= 1 && last.getUTCFullYear() <= 9999)) return undefined
  const span = spread.max - spread.min
  const bins = (interval: object, edges: number[], unit: Bins['unit'] = 'day'): Bins => ({
    edges,
    unit,
    aggregation: { date_histogram: { field, ...interval, min_doc_count: 1 } },
    limits: { from: spellDate(spread.min, unit), to: spellDate(spread.max, unit) },
  })
  for (const [name, step] of Object.entries(FIXED_INTERVALS)) {
    if (span / step < MOST_BARS)
      return bins({ fixed_interval: name }, evenEdges(spread, step), step < DAY ? 'minute' : 'day')
  }
  if (span / (7 * DAY) < MOST_BARS) return bins({ calendar_interval: 'week' }, evenEdges(spread, 7 * DAY, MONDAY))

  const [min, max] = [first, last].map((date) => date.getUTCFullYear() * 12 + date.getUTCMonth())
  const months =
    [1, 3].find((step) => (max - min) / step < MOST_BARS) ?? 12 * roundStep((max - min) / 12 / MOST_BARS, true)
  const edges = evenEdges({ min, max }, months).map((month) => new Date(0).setUTCFullYear(0, month))
  return bins({ calendar_interval: { 1: 'month', 3: 'quarter' }[months] ?? 'year' }, edges)
}

/** The height of each bar. A `range` aggregation has a bucket for each, and a histogram names its own by number. */
export function heightsOf({ edges }: Bins, buckets: readonly { key: unknown; count: number }[]): number[] {
  const heights = edges.slice(1).map(() => 0)
  for (const [place, { key, count }] of buckets.entries()) {
    const bar = typeof key === 'number' ? edges.findLastIndex((edge) => edge <= key) : place
    if (bar >= 0 && bar < heights.length) heights[bar] += count
  }
  return heights
}

/** The filter for the bars between two edges. Its upper end is one that a person would say: 19, or 31 March. */
export function boundsBetween({ edges, unit }: Bins, first: number, last: number): Bounds {
  const [from, to] = [edges[first], edges[last]]
  if (unit === 'decimal') return { from: String(from), to: String(to), excludesTo: true }
  if (unit === 'integer') return { from: String(from), to: String(to - 1), excludesTo: false }
  return { from: spellDate(from, unit), to: spellDate(to - 1, unit), excludesTo: false }
}

function spellDate(time: number, unit: Bins['unit']): string {
  const withinYears = Math.min(time, Date.UTC(10_000, 0) - 1)
  return new Date(withinYears).toISOString().slice(0, unit === 'day' ? 10 : 16)
}

/** The two edges that enclose all the bars that a filter touches. */
export function edgesAround({ edges, unit }: Bins, bounds: Bounds | undefined): [first: number, last: number] {
  const read = (text = ''): number => {
    if (unit === 'integer' || unit === 'decimal') return text === '' ? Number.NaN : Number(text)
    return Date.parse(text.includes('T') ? `${text}Z` : text)
  }
  const [from, to] = [read(bounds?.from), read(bounds?.to)]
  const bars = edges.length - 1
  const below = edges.findLastIndex((edge) => edge <= from)
  const first = Math.min(bars - 1, Math.max(0, below))
  const last = edges.findIndex((edge) => (bounds?.excludesTo ? edge >= to : edge > to))
  return [first, last < 0 ? bars : Math.max(first + 1, last)]
}
