import { illegalArgument } from '../../../errors.js'
import { doubleText, jsonDouble } from '../../../json/java-number.js'
import { type Json, type JsonObject, LONG_MAX } from '../../../json/value.js'
import type { Aggregation, AggregationParser, Part, Rows } from '../aggregation.js'
import { aggregationOptions, readOption } from '../options.js'
import { namedValues } from '../result.js'
import { leadingValues, ValueSource } from '../values/source.js'
import { PLAIN_FORMAT, printLiteral, type ValueFormat } from '../values/value-format.js'
import type { ValueRows } from '../values/value-rows.js'
import { CompensatedSums } from './compensated-sums.js'
import { describeStats, STATISTICS } from './stats.js'
import { type Stats, StatsAggregator } from './stats-aggregator.js'

/** Each measure of spread comes three times. The plain one is the population's. */
const withVariants = (name: string) => [name, `${name}_population`, `${name}_sampling`]

const SPREADS = ['sum_of_squares', ...withVariants('variance'), ...withVariants('std_deviation')]
const BOUNDS = ['', '_population', '_sampling'].flatMap((variant) => [`upper${variant}`, `lower${variant}`])

type ExtendedStats = Stats & Readonly<Record<string, number>>

/** The statistics of `stats`, the variance, the standard deviation, and the bounds `sigma` deviations from the mean. */
export const parseExtendedStats: AggregationParser = (body, name): Aggregation<SquaresAggregator> => {
  const options = aggregationOptions(body, 'extended_stats', name)
  const sigma = readOption(options, 'sigma', () => checkSigma(options.number('sigma') ?? 0, name)) ?? 2
  const source = new ValueSource(options, 'format')
  return {
    typeName: () => 'extended_stats',
    bind: (scope) => new SquaresAggregator(source.bindNumbers(scope), 'all'),
    reduce(parts) {
      const stats = join(parts, sigma)
      const { format, isDate } = leadingValues(parts)
      return namedValues(stats, describe(stats, format, isDate))
    },
    valueNames: [...STATISTICS, ...SPREADS, ...BOUNDS.map((bound) => `std_${bound}`)],
    value: (parts, statistic) => join(parts, sigma)[statistic],
  }
}

function checkSigma(sigma: number, name: string): number {
  if (sigma >= 0) return sigma
  throw illegalArgument(`[sigma] must be greater than or equal to 0. Found [${doubleText(sigma)}] in [${name}]`)
}

class SquaresAggregator extends StatsAggregator {
  readonly squares = new CompensatedSums()

  override collect(rows: Rows): void {
    this.squares.makeRoom(rows.bucketCount)
    super.collect(rows)
  }

  override take(rows: ValueRows): void {
    super.take(rows)
    const { buckets, source, places, count } = rows
    for (let row = 0; row < count; row++) this.squares.add(buckets[row], source[places[row]] * source[places[row]])
  }
}

function join(parts: readonly Part<SquaresAggregator>[], sigma: number): ExtendedStats {
  const stats = StatsAggregator.join(parts)
  const { count, sum, avg } = stats
  const squares = parts.reduce((total, { aggregator, bucket }) => total + aggregator.squares.sumOf(bucket), 0)
  const spread: Record<string, number> = { sum_of_squares: squares }
  for (const [variant, divisor] of Object.entries({ '': count, _population: count, _sampling: count - 1 })) {
    const variance = Math.max(0, (squares - (sum * sum) / count) / divisor)
    const deviation = Math.sqrt(variance)
    spread[`variance${variant}`] = variance
    spread[`std_deviation${variant}`] = deviation
    spread[`std_upper${variant}`] = avg + deviation * sigma
    spread[`std_lower${variant}`] = avg - deviation * sigma
  }
  return { ...stats, ...spread }
}

function describe(stats: ExtendedStats, format: ValueFormat, isDate: boolean): JsonObject {
  const members = (suffix: string, show: (value: number, isSquare: boolean) => Json) => ({
    ...Object.fromEntries(SPREADS.map((name) => [name + suffix, show(stats[name], !name.startsWith('std_'))])),
    [`std_deviation_bounds${suffix}`]: Object.fromEntries(
      BOUNDS.map((name) => [name, show(stats[`std_${name}`], false)]),
    ),
  })
  const text = (value: number, isSquare: boolean) => {
    // The square of a date is mostly too great to be one.
    if (isDate && value >= LONG_MAX) return null
    return (isSquare ? printLiteral(format, value) : format.print(value)) ?? null
  }
  const basic = describeStats(stats, format)
  if (stats.count === 0) return { ...basic, ...members('', () => null) }
  return { ...basic, ...members('', jsonDouble), ...(format !== PLAIN_FORMAT && members('_as_string', text)) }
}
