import { DoubleList, IntList } from '../../../bytes/lists.js'
import { illegalArgument } from '../../../errors.js'
import { doubleText, jsonDouble } from '../../../json/java-number.js'
import { Options } from '../../../json/options.js'
import type { Json } from '../../../json/value.js'
import type { Leaf } from '../../../segment/snapshot.js'
import { SearchBudget } from '../../budget.js'
import type { Aggregation, AggregationParser, Aggregator, Part, Rows } from '../aggregation.js'
import { aggregationOptions, readOption } from '../options.js'
import { tally } from '../per-bucket.js'
import { describeNumber } from '../result.js'
import type { NumberValues } from '../values/number-values.js'
import { leadingValues, ValueSource } from '../values/source.js'
import { PLAIN_FORMAT } from '../values/value-format.js'
import type { ValueRows, ValueSink } from '../values/value-rows.js'
import { quantile } from './quantile.js'

const DEFAULT_PERCENTS = [1, 5, 25, 50, 75, 95, 99]

/** Exact percentiles, interpolated between neighbours. Elasticsearch gives the same until it has 2,000 values. */
export const parsePercentiles: AggregationParser = (body, name): Aggregation<ValueKeeper> => {
  const options = aggregationOptions(body, 'percentiles', name)
  options.refuse('hdr')
  const centres = readOption(options, 'tdigest', readDigest) === 'high_accuracy'
  const percents = readOption(options, 'percents', () => readPercents(options)) ?? DEFAULT_PERCENTS
  const keyed = options.boolean('keyed') ?? true
  const source = new ValueSource(options, 'format')
  const percentile = (numbers: Float64Array, percent: number) => quantile(numbers, percent / 100, centres)
  return {
    typeName: () => 'tdigest_percentiles',
    bind: (scope) => new ValueKeeper(source.bindNumbers(scope)),
    reduce(parts) {
      const numbers = numbersOf(parts)
      const { format } = leadingValues(parts)
      const describe = (key: string, percent: number) => describeNumber(key, percentile(numbers, percent), format)
      const values = keyed
        ? Object.assign({}, ...percents.map((percent) => describe(doubleText(percent), percent)))
        : percents.map((percent) => ({ key: jsonDouble(percent), ...describe('value', percent) }))
      const value = (named?: string) => {
        const percent = named === undefined && percents.length === 1 ? percents[0] : Number(named)
        return isPercent(percent) ? percentile(numbers, percent) : undefined
      }
      return { json: { values }, value }
    },
    valueNames: percents.flatMap((percent) => [String(percent), doubleText(percent)]),
    value: (parts, percent) => percentile(numbersOf(parts), Number(percent)),
  }
}

function isPercent(percent: number): boolean {
  return percent >= 0 && percent <= 100
}

function readPercents(options: Options): number[] {
  const percents = (options.strings('percents') ?? []).map(PLAIN_FORMAT.parse).sort((left, right) => left - right)
  if (percents.length === 0) throw illegalArgument('[percents] must not be empty')
  for (const [place, percent] of percents.entries()) {
    if (!isPercent(percent)) throw illegalArgument(`percent must be in [0,100], got [${percent}]`)
    if (percent === percents[place - 1]) throw illegalArgument(`percent [${percent}] has been specified twice`)
  }
  return percents
}

/** Returns the `execution_hint`. There is no estimate here for `compression` to tune. */
function readDigest(json: Json): string | undefined {
  const options = new Options(json, '[tdigest]', 'x_content_parse_exception')
  if ((options.number('compression') ?? 0) < 0)
    throw illegalArgument('[compression] must be greater than or equal to 0')
  const hint = options.choice('execution_hint', ['default', 'high_accuracy'])
  options.finish()
  return hint
}

function numbersOf(parts: readonly Part<ValueKeeper>[]): Float64Array {
  const pieces = parts.map(({ aggregator, bucket }) => aggregator.numbersIn(bucket))
  if (pieces.length === 1) return pieces[0]
  const joined = new Float64Array(pieces.reduce((length, piece) => length + piece.length, 0))
  let filled = 0
  for (const piece of pieces) {
    joined.set(piece, filled)
    filled += piece.length
  }
  return joined
}

/** Keeps every value, with its bucket. */
class ValueKeeper implements Aggregator, ValueSink {
  private readonly numbers = new DoubleList()
  private readonly buckets = new IntList()
  private bucketCount = 0
  /** The numbers bucket by bucket, and where each bucket's begin. Made after collecting, when first needed. */
  private grouped: { readonly numbers: Float64Array; readonly starts: Int32Array } | undefined

  constructor(readonly values: NumberValues) {}

  enter(leaf: Leaf): void {
    this.values.enter(leaf)
  }

  collect(rows: Rows): void {
    this.bucketCount = Math.max(this.bucketCount, rows.bucketCount)
    this.values.read(rows, this)
  }

  take({ buckets, numbers, count }: ValueRows): void {
    SearchBudget.current?.gather(count * (numbers.BYTES_PER_ELEMENT + buckets.BYTES_PER_ELEMENT))
    for (let row = 0; row < count; row++) {
      // Only a script can give it, and it has no place in any order.
      if (Number.isNaN(numbers[row])) throw illegalArgument('A script gave NaN to a [percentiles] aggregation')
      this.numbers.push(numbers[row])
      this.buckets.push(buckets[row])
    }
  }

  /** In no order, which the caller may change. */
  numbersIn(bucket: number): Float64Array {
    if (bucket < 0 || bucket >= this.bucketCount) return new Float64Array(0)
    if (this.bucketCount === 1) return this.numbers.items.subarray(0, this.numbers.length)
    this.grouped ??= this.group()
    const { numbers, starts } = this.grouped
    return numbers.subarray(starts[bucket], starts[bucket + 1])
  }

  private group(): { numbers: Float64Array; starts: Int32Array } {
    const { items: buckets, length } = this.buckets
    // Each entry begins as its bucket's end, and moves back to its start as the bucket is filled.
    const starts = new Int32Array(this.bucketCount + 1)
    tally(starts, buckets, length)
    for (let bucket = 1; bucket < starts.length; bucket++) starts[bucket] += starts[bucket - 1]
    const numbers = new Float64Array(length)
    for (let place = 0; place < length; place++) numbers[--starts[buckets[place]]] = this.numbers.items[place]
    return { numbers, starts }
  }
}
