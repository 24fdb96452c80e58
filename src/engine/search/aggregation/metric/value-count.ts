import type { Leaf } from '../../../segment/snapshot.js'
import type { Aggregation, AggregationParser, Aggregator, Part, Rows } from '../aggregation.js'
import { aggregationOptions } from '../options.js'
import { tally, valueAt, withRoom } from '../per-bucket.js'
import { singleValue } from '../result.js'
import { ValueSource, type Values } from '../values/source.js'
import type { ValueRows, ValueSink } from '../values/value-rows.js'

/** How many values a field has. */
export const parseValueCount: AggregationParser = (body, name): Aggregation<ValueCounter> => {
  const source = new ValueSource(aggregationOptions(body, 'value_count', name), 'format')
  return {
    typeName: () => 'value_count',
    bind: (scope) => new ValueCounter(source.bindAny(scope)),
    reduce(parts) {
      const value = total(parts)
      return singleValue(value, { value })
    },
    valueNames: ['value'],
    value: total,
  }
}

function total(parts: readonly Part<ValueCounter>[]): number {
  return parts.reduce((sum, { aggregator, bucket }) => sum + valueAt(aggregator.counts, bucket), 0)
}

class ValueCounter implements Aggregator, ValueSink {
  counts = new Int32Array(0)

  constructor(private readonly values: Values) {}

  enter(leaf: Leaf): void {
    this.values.enter(leaf)
  }

  collect(rows: Rows): void {
    this.counts = withRoom(this.counts, rows.bucketCount)
    this.values.read(rows, this)
  }

  take({ buckets, count }: ValueRows): void {
    tally(this.counts, buckets, count)
  }
}
