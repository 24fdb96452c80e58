import { illegalArgument } from '../../../errors.js'
import { doubleText, jsonDouble } from '../../../json/java-number.js'
import type { Scalar } from '../../../json/value.js'
import type { Aggregation, AggregationParser } from '../aggregation.js'
import { aggregationOptions, readOption } from '../options.js'
import type { NumberValues } from '../values/number-values.js'
import { ValueSource } from '../values/source.js'
import { PLAIN_FORMAT } from '../values/value-format.js'
import type { ValueRows } from '../values/value-rows.js'
import { BucketTable } from './bucket-table.js'
import { type Bounds, checkNesting, IntervalAggregator, IntervalBuckets, resolveBounds } from './interval-buckets.js'

interface Grid {
  readonly interval: number
  readonly offset: number
  readonly extended: Bounds<number>
  readonly hard: Bounds<number>
}

/** Buckets of one width along the number line. */
export const parseHistogram: AggregationParser = (body, name, children): Aggregation<IntervalAggregator> => {
  const options = aggregationOptions(body, 'histogram', name)
  const buckets = new IntervalBuckets(options, children)
  const toNumber = (bound: Scalar) => PLAIN_FORMAT.parse(String(bound))
  const grid: Grid = {
    interval: readOption(options, 'interval', () => checkInterval(options.number('interval'))) ?? 0,
    offset: options.number('offset') ?? 0,
    extended: readOption(options, 'extended_bounds', () => resolveBounds(buckets.extendedBounds, toNumber)) ?? {},
    hard: readOption(options, 'hard_bounds', () => resolveBounds(buckets.hardBounds, toNumber)) ?? {},
  }
  const source = new ValueSource(options, 'format')
  return {
    typeName: () => 'histogram',
    bind(scope) {
      checkInterval(grid.interval)
      checkNesting(grid.extended, grid.hard)
      return new HistogramAggregator(
        source.bindNumbers(scope),
        new BucketTable(children.bind(scope.divided()), scope),
        grid,
      )
    },
    reduce: (parts, reduction) => buckets.reduce(parts, reduction),
    fillsGaps: buckets.fillsGaps,
  }
}

export function checkInterval(interval = 0): number {
  if (interval > 0) return interval
  throw illegalArgument('[interval] must be >0 for a histogram aggregation')
}

/** A bucket is known by how many intervals lie between it and the offset. */
class HistogramAggregator extends IntervalAggregator {
  constructor(
    values: NumberValues,
    table: BucketTable,
    private readonly grid: Grid,
  ) {
    const steps = (bound?: number) =>
      bound === undefined ? undefined : Math.floor((bound - grid.offset) / grid.interval) + 0
    super(values, table, { min: steps(grid.extended.min), max: steps(grid.extended.max) })
  }

  protected assignSlots(rows: ValueRows): void {
    const { numbers, count } = rows
    const { interval, offset } = this.grid
    // Adding zero turns -0 into 0, whose bits differ.
    for (let row = 0; row < count; row++) numbers[row] = Math.floor((numbers[row] - offset) / interval) + 0
    this.slots.assign(rows)
  }

  next(steps: number): number {
    return steps + 1
  }

  /** Elasticsearch leaves the offset out of this test. */
  admits(steps: number): boolean {
    const { interval, hard } = this.grid
    return steps * interval >= (hard.min ?? -Infinity) && steps * interval <= (hard.max ?? Infinity)
  }

  describe(steps: number) {
    const key = steps * this.grid.interval + this.grid.offset
    return { key, json: jsonDouble(key), formatted: this.values.format.print(key), plain: doubleText(key) }
  }
}
