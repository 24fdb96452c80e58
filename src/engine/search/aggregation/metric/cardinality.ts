import type { Aggregation, AggregationParser, Part } from '../aggregation.js'
import { BucketTable } from '../bucket/bucket-table.js'
import { DistinctAggregator } from '../bucket/distinct-aggregator.js'
import { aggregationOptions, readCount } from '../options.js'
import { singleValue } from '../result.js'
import { ValueSource } from '../values/source.js'

const EXECUTION_HINTS = [
  'global_ordinals',
  'segment_ordinals',
  'direct',
  'save_memory_heuristic',
  'save_time_heuristic',
]

/** How many distinct values a field has. The count is exact, whatever the `precision_threshold`. */
export const parseCardinality: AggregationParser = (body, name): Aggregation<DistinctAggregator> => {
  const options = aggregationOptions(body, 'cardinality', name)
  readCount(options, 'precision_threshold', 0)
  options.choice('execution_hint', EXECUTION_HINTS)
  const source = new ValueSource(options)
  return {
    typeName: () => 'cardinality',
    bind: (scope) => new DistinctAggregator(source.bindAny(scope), new BucketTable([], scope)),
    reduce(parts) {
      const value = countDistinct(parts)
      return singleValue(value, { value })
    },
    valueNames: ['value'],
    value: countDistinct,
  }
}

function countDistinct(parts: readonly Part<DistinctAggregator>[]): number {
  if (parts.length === 1) return parts[0].aggregator.table.bucketsIn(parts[0].bucket).length
  const keys = new Set<unknown>()
  for (const { aggregator, bucket: enclosing } of parts) {
    for (const bucket of aggregator.table.bucketsIn(enclosing))
      keys.add(aggregator.key(aggregator.table.slotOf(bucket)))
  }
  return keys.size
}
