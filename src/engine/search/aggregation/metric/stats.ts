import { jsonDouble } from '../../../json/java-number.js'
import type { JsonObject } from '../../../json/value.js'
import type { Aggregation, AggregationParser, Part } from '../aggregation.js'
import { aggregationOptions } from '../options.js'
import { namedValues, singleValue } from '../result.js'
import { leadingValues, ValueSource } from '../values/source.js'
import { printLiteral, type ValueFormat } from '../values/value-format.js'
import { type Gathered, type Stats, StatsAggregator } from './stats-aggregator.js'

export const STATISTICS: readonly (keyof Stats)[] = ['count', 'min', 'max', 'avg', 'sum']

export const parseAvg = oneStatistic('avg', 'sums')
export const parseSum = oneStatistic('sum', 'sums')
export const parseMin = oneStatistic('min', 'extremes')
export const parseMax = oneStatistic('max', 'extremes')

/** The count, least, greatest, mean and sum of a field's values. */
export const parseStats: AggregationParser = (body, name): Aggregation<StatsAggregator> => {
  const source = new ValueSource(aggregationOptions(body, 'stats', name), 'format')
  return {
    typeName: () => 'stats',
    bind: (scope) => new StatsAggregator(source.bindNumbers(scope), 'all'),
    reduce(parts) {
      const stats = StatsAggregator.join(parts)
      return namedValues({ ...stats }, describeStats(stats, leadingValues(parts).format))
    },
    valueNames: STATISTICS,
    value: (parts, statistic) => StatsAggregator.join(parts)[statistic as keyof Stats],
  }
}

export function describeStats({ count, min, max, avg, sum }: Stats, format: ValueFormat): JsonObject {
  if (count === 0) return { count, min: null, max: null, avg: null, sum: jsonDouble(0) }
  return {
    count,
    min: jsonDouble(min),
    max: jsonDouble(max),
    avg: jsonDouble(avg),
    sum: jsonDouble(sum),
    min_as_string: printLiteral(format, min),
    max_as_string: printLiteral(format, max),
    avg_as_string: printLiteral(format, avg),
    sum_as_string: printLiteral(format, sum),
  }
}

/** An aggregation that is one of the statistics, under that statistic's name. */
function oneStatistic(statistic: keyof Stats, gathered: Gathered): AggregationParser {
  const read = (parts: readonly Part<StatsAggregator>[]) => StatsAggregator.join(parts)[statistic]
  return (body, name): Aggregation<StatsAggregator> => {
    const source = new ValueSource(aggregationOptions(body, statistic, name), 'format')
    return {
      typeName: () => statistic,
      bind: (scope) => new StatsAggregator(source.bindNumbers(scope), gathered),
      reduce(parts) {
        const value = read(parts)
        const isUndefined = gathered === 'extremes' ? !Number.isFinite(value) : Number.isNaN(value)
        if (isUndefined) return singleValue(value, { value: null })
        const text = leadingValues(parts).format.print(value)
        return singleValue(value, { value: jsonDouble(value), value_as_string: text })
      },
      valueNames: ['value'],
      value: read,
    }
  }
}
