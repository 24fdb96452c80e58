import { illegalArgument } from '../../../errors.js'
import { Options } from '../../../json/options.js'
import type { Leaf } from '../../../segment/snapshot.js'
import type { Aggregation, AggregationParser, Aggregator, Part, Rows } from '../aggregation.js'
import { aggregationOptions, readOption } from '../options.js'
import { withRoom } from '../per-bucket.js'
import { simpleValue } from '../result.js'
import { ROW_NUMBERS } from '../root-rows.js'
import type { NumberValues } from '../values/number-values.js'
import { ValueSource } from '../values/source.js'
import { numberFormat } from '../values/value-format.js'
import type { ValueRows } from '../values/value-rows.js'
import { CompensatedSums } from './compensated-sums.js'

/** The mean of a field's values, each counted as many times as its document's weight says. */
export const parseWeightedAvg: AggregationParser = (body, name): Aggregation<WeightedAggregator> => {
  const options = aggregationOptions(body, 'weighted_avg', name)
  const [value, weight] = ['value', 'weight'].map((key) =>
    readOption(options, key, (json) => readSource(new Options(json, `The [${key}] of [${name}]`))),
  )
  const format = numberFormat(options.string('format'))
  // Whatever it says, both sources are read as doubles.
  options.ignore('value_type')
  options.finish()
  if (!value || !weight) throw illegalArgument(`${options.owner} requires [value] and [weight]`)
  return {
    typeName: () => 'weighted_avg',
    bind: (scope) => new WeightedAggregator(value.bindNumbers(scope), weight.bindNumbers(scope)),
    reduce: (parts) => simpleValue(meanOf(parts), format),
    valueNames: ['value'],
    value: meanOf,
  }
}

function readSource(options: Options): ValueSource {
  if (options.has('field') && options.has('script'))
    throw illegalArgument('[field] and [script] cannot both be configured')
  return new ValueSource(options, 'time_zone')
}

function meanOf(parts: readonly Part<WeightedAggregator>[]): number {
  const total = (sums: 'products' | 'weightSums') =>
    parts.reduce((sum, { aggregator, bucket }) => sum + aggregator[sums].sumOf(bucket), 0)
  return total('products') / total('weightSums')
}

class WeightedAggregator implements Aggregator {
  readonly products = new CompensatedSums()
  readonly weightSums = new CompensatedSums()
  /** By row of the current call: its weight, and how many it has. */
  private rowWeights = new Float64Array(0)
  private weightCounts = new Int32Array(0)

  constructor(
    private readonly values: NumberValues,
    private readonly weights: NumberValues,
  ) {}

  enter(leaf: Leaf): void {
    this.values.enter(leaf)
    this.weights.enter(leaf)
  }

  collect(rows: Rows): void {
    this.products.makeRoom(rows.bucketCount)
    this.weightSums.makeRoom(rows.bucketCount)
    this.rowWeights = withRoom(this.rowWeights, rows.count)
    this.weightCounts = withRoom(this.weightCounts, rows.count).fill(0, 0, rows.count)
    const numbered = { ...rows, buckets: ROW_NUMBERS }
    this.weights.read(numbered, { take: (weights) => this.noteWeights(weights) })
    this.values.read(numbered, { take: (values) => this.addUp(values, rows.buckets) })
  }

  private noteWeights({ buckets: rowOf, numbers, count }: ValueRows): void {
    for (let place = 0; place < count; place++) {
      this.rowWeights[rowOf[place]] = numbers[place]
      this.weightCounts[rowOf[place]]++
    }
  }

  private addUp({ buckets: rowOf, numbers, count }: ValueRows, buckets: Int32Array): void {
    for (let place = 0; place < count; place++) {
      const row = rowOf[place]
      if (this.weightCounts[row] === 0) continue
      if (this.weightCounts[row] > 1)
        throw illegalArgument('A document has more than one weight. Use a script to combine them into a single value.')
      this.products.add(buckets[row], numbers[place] * this.rowWeights[row])
      this.weightSums.add(buckets[row], this.rowWeights[row])
    }
  }
}
