import { illegalArgument } from '../../../errors.js'
import type { Options } from '../../../json/options.js'
import { parseTimeValue } from '../../../json/time-value.js'
import type { Json, JsonObject, Scalar } from '../../../json/value.js'
import { DAY, HOUR, MINUTE, SECOND } from '../../../mapping/date/calendar.js'
import { type CalendarUnit, calendarRounding, fixedRounding, type Rounding } from '../../../mapping/date/rounding.js'
import type { SearchContext } from '../../context.js'
import type { Aggregation, AggregationParser, Part, Reduction } from '../aggregation.js'
import type { AggregationList } from '../aggregation-list.js'
import { aggregationOptions, readOption } from '../options.js'
import type { NumberValues } from '../values/number-values.js'
import { ValueSource } from '../values/source.js'
import type { ValueRows } from '../values/value-rows.js'
import { BucketTable } from './bucket-table.js'
import { DateSlots } from './date-slots.js'
import { type Bounds, checkNesting, IntervalAggregator, IntervalBuckets, resolveBounds } from './interval-buckets.js'

/** Each unit's short spelling, and the least that it lasts when the clocks do not change. */
const UNITS: Record<CalendarUnit, { readonly short: string; readonly millis: number }> = {
  second: { short: '1s', millis: SECOND },
  minute: { short: '1m', millis: MINUTE },
  hour: { short: '1h', millis: HOUR },
  day: { short: '1d', millis: DAY },
  week: { short: '1w', millis: 7 * DAY },
  month: { short: '1M', millis: 28 * DAY },
  quarter: { short: '1q', millis: 90 * DAY },
  year: { short: '1y', millis: 365 * DAY },
}

/** Buckets of a calendar unit or a fixed length, on the clocks of a time zone. */
export const parseDateHistogram: AggregationParser = (body, name, children) =>
  new DateHistogram(aggregationOptions(body, 'date_histogram', name), children)

class DateHistogram implements Aggregation<IntervalAggregator> {
  private readonly interval: CalendarUnit | number | undefined
  private readonly offset: number
  private readonly buckets: IntervalBuckets
  private readonly source: ValueSource

  constructor(
    private readonly options: Options,
    private readonly children: AggregationList,
  ) {
    const unit = readOption(options, 'calendar_interval', readUnit)
    const length = readOption(options, 'fixed_interval', (json) => {
      if (unit) throw illegalArgument('Cannot use [fixed_interval] with [calendar_interval]')
      return Math.trunc(parseTimeValue(String(options.string('fixed_interval') ?? json), 'fixed_interval'))
    })
    this.interval = unit ?? length
    this.offset = readOption(options, 'offset', readOffset) ?? 0
    this.buckets = new IntervalBuckets(options, children)
    this.source = new ValueSource(options, 'format', 'time_zone')
  }

  typeName(): string {
    return 'date_histogram'
  }

  bind(context: SearchContext, isNested: boolean): IntervalAggregator {
    const { interval = 0, offset } = this
    const { zone } = this.source
    const shortestMs = typeof interval === 'number' ? interval : UNITS[interval].millis
    if (shortestMs <= 0)
      throw illegalArgument(`${this.options.owner} needs a [calendar_interval], or a [fixed_interval] above zero`)
    const roundingBy = (shift: number) =>
      typeof interval === 'number' ? fixedRounding(interval, zone, shift) : calendarRounding(interval, zone, shift)
    const values = this.source.bindNumbers(context, ['date', 'number'])

    // Elasticsearch rounds bounds without the offset, and then adds it to the extended ones alone.
    const unshifted = roundingBy(0)
    const toMillis = (bound: Scalar) =>
      typeof bound === 'string' ? values.format.parse(bound) : Math.trunc(Number(bound))
    const toKeys = (bounds: Bounds<Scalar>, shift: number) =>
      resolveBounds(resolveBounds(bounds, toMillis), (millis) => unshifted.round(Number(millis)) + shift)
    const hard = toKeys(this.buckets.hardBounds, 0)
    checkNesting(toKeys(this.buckets.extendedBounds, 0), hard)

    const table = new BucketTable(this.children.bind(context, true), isNested)
    const timeline = {
      rounding: roundingBy(offset),
      shortestMs,
      hard,
      extended: toKeys(this.buckets.extendedBounds, offset),
    }
    return new DateHistogramAggregator(values, table, timeline, context)
  }

  reduce(parts: readonly Part<IntervalAggregator>[], reduction: Reduction): JsonObject {
    return this.buckets.reduce(parts, reduction)
  }
}

function readUnit(json: Json): CalendarUnit {
  const unit = (Object.keys(UNITS) as CalendarUnit[]).find((name) => json === name || json === UNITS[name].short)
  if (unit) return unit
  throw illegalArgument(
    `A calendar interval is one of [${Object.keys(UNITS).join(', ')}]. For a multiple, use [fixed_interval].`,
  )
}

/** Milliseconds, or a time with a sign, such as `-6h`. */
function readOffset(json: Json): number {
  if (typeof json === 'number') return Math.trunc(json)
  if (typeof json !== 'string') throw illegalArgument('[offset] takes a time such as +6h')
  const size = Math.trunc(parseTimeValue(json.replace(/^[+-]/, ''), 'offset'))
  return json.startsWith('-') ? -size : size
}

interface Timeline {
  readonly rounding: Rounding
  readonly shortestMs: number
  /** Both are keys of buckets. */
  readonly extended: Bounds<number>
  readonly hard: Bounds<number>
}

/** A bucket is known by its first instant. */
class DateHistogramAggregator extends IntervalAggregator {
  private readonly dateSlots: DateSlots

  constructor(
    values: NumberValues,
    table: BucketTable,
    private readonly timeline: Timeline,
    { snapshot }: SearchContext,
  ) {
    super(values, table, timeline.extended)
    this.dateSlots = new DateSlots(timeline.rounding, this.slots, timeline.shortestMs, values.extent(snapshot))
  }

  protected assignSlots(rows: ValueRows): void {
    const { numbers, count } = rows
    if (!this.values.isIntegral) for (let row = 0; row < count; row++) numbers[row] = Math.trunc(numbers[row])
    this.dateSlots.assign(rows)
  }

  next(key: number): number {
    return this.timeline.rounding.next(key)
  }

  admits(key: number): boolean {
    const { min = -Infinity, max = Infinity } = this.timeline.hard
    return key >= min && key < max
  }

  describe(key: number) {
    return { key, formatted: this.values.format.print(key), plain: String(key) }
  }
}
