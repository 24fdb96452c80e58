import type { Options } from '../../../json/options.js'
import type { Scalar } from '../../../json/value.js'
import type { Rounding } from '../../../mapping/date/rounding.js'
import type { SearchContext } from '../../context.js'
import type { Aggregation, AggregationParser, Part, Reduction } from '../aggregation.js'
import type { AggregationList } from '../aggregation-list.js'
import { aggregationOptions } from '../options.js'
import type { Result } from '../result.js'
import type { Scope } from '../scope.js'
import type { NumberValues } from '../values/number-values.js'
import { ValueSource } from '../values/source.js'
import type { ValueRows } from '../values/value-rows.js'
import { BucketTable } from './bucket-table.js'
import { DateInterval } from './date-interval.js'
import { DateSlots } from './date-slots.js'
import { type Bounds, checkNesting, IntervalAggregator, IntervalBuckets, resolveBounds } from './interval-buckets.js'

/** Buckets of a calendar unit or a fixed length, on the clocks of a time zone. */
export const parseDateHistogram: AggregationParser = (body, name, children) =>
  new DateHistogram(aggregationOptions(body, 'date_histogram', name), children)

class DateHistogram implements Aggregation<IntervalAggregator> {
  readonly fillsGaps: boolean
  private readonly interval: DateInterval
  private readonly buckets: IntervalBuckets
  private readonly source: ValueSource

  constructor(
    options: Options,
    private readonly children: AggregationList,
  ) {
    this.interval = new DateInterval(options)
    this.buckets = new IntervalBuckets(options, children)
    this.fillsGaps = this.buckets.fillsGaps
    this.source = new ValueSource(options, 'format', 'time_zone')
  }

  typeName(): string {
    return 'date_histogram'
  }

  bind(scope: Scope): IntervalAggregator {
    const { interval, source } = this
    const rounding = interval.rounding(source.zone)
    const values = source.bindInstants(scope)

    // Elasticsearch rounds bounds without the offset, and then adds it to the extended ones alone.
    const unshifted = interval.rounding(source.zone, 0)
    const toMillis = (bound: Scalar) =>
      typeof bound === 'string' ? values.format.parse(bound) : Math.trunc(Number(bound))
    const toKeys = (bounds: Bounds<Scalar>, shift: number) =>
      resolveBounds(resolveBounds(bounds, toMillis), (millis) => unshifted.round(Number(millis)) + shift)
    const hard = toKeys(this.buckets.hardBounds, 0)
    checkNesting(toKeys(this.buckets.extendedBounds, 0), hard)

    const table = new BucketTable(this.children.bind(scope.divided()), scope)
    const timeline = {
      rounding,
      shortestMs: interval.shortestMs,
      hard,
      extended: toKeys(this.buckets.extendedBounds, interval.offset),
    }
    return new DateHistogramAggregator(values, table, timeline, scope.context)
  }

  reduce(parts: readonly Part<IntervalAggregator>[], reduction: Reduction): Result {
    return this.buckets.reduce(parts, reduction)
  }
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
  readonly readsInPlace: boolean
  private readonly dateSlots: DateSlots

  constructor(
    values: NumberValues,
    table: BucketTable,
    private readonly timeline: Timeline,
    { snapshot }: SearchContext,
  ) {
    super(values, table, timeline.extended)
    this.readsInPlace = values.isIntegral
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
    return { key, json: key, formatted: this.values.format.print(key), plain: String(key) }
  }
}
