import { illegalArgument } from '../../../errors.js'
import { doubleText, jsonDouble } from '../../../json/java-number.js'
import { Options } from '../../../json/options.js'
import type { Json, JsonObject, Scalar } from '../../../json/value.js'
import type { Field } from '../../../mapping/field.js'
import type { Leaf } from '../../../segment/snapshot.js'
import {
  ABSENT,
  type Aggregation,
  type AggregationParser,
  type Aggregator,
  type Part,
  type Reduction,
  type Rows,
} from '../aggregation.js'
import type { AggregationList } from '../aggregation-list.js'
import { aggregationOptions, readOption } from '../options.js'
import { manyBuckets, type Result } from '../result.js'
import type { Scope } from '../scope.js'
import type { NumberValues } from '../values/number-values.js'
import { leadingValues, ValueSource } from '../values/source.js'
import { printLiteral, type ValueFormat } from '../values/value-format.js'
import type { ValueRows, ValueSink } from '../values/value-rows.js'
import { BucketTable, fixedBuckets } from './bucket-table.js'
import { RowWriter } from './row-writer.js'

/** A bucket for each range, which has its `from` and lacks its `to`. */
export const parseRange: AggregationParser = (body, name, children) =>
  new Ranges('range', aggregationOptions(body, 'range', name), children, (options) => {
    const source = new ValueSource(options, 'format')
    return (scope) => ({ values: source.bindNumbers(scope), field: source.mappedField(scope) })
  })

/** The same, but a number loses its fraction, and is then read in the field's format as a string would be. */
export const parseDateRange: AggregationParser = (body, name, children) =>
  new Ranges('date_range', aggregationOptions(body, 'date_range', name), children, (options) => {
    const source = new ValueSource(options, 'format', 'time_zone')
    return (scope) => ({ values: source.bindNumbers(scope, ['date', 'number']) })
  })

interface Range<Bound> {
  readonly key: string | undefined
  readonly from: Bound
  readonly to: Bound
}

/** The bounds are rounded as `field` rounds its values, if it is given. */
type RangedValues = (scope: Scope) => { readonly values: NumberValues; readonly field?: Field }

/** A range as the reply shows it, with the bounds that values are compared with. */
interface ResolvedRange extends Range<number> {
  readonly least: number
  readonly beyond: number
}

export class Ranges implements Aggregation<RangeAggregator> {
  private readonly ranges: Range<Scalar | undefined>[]
  private readonly keyed: boolean
  private readonly bindValues: RangedValues

  /** @param readSource Reads the rest of the options. */
  constructor(
    private readonly type: 'range' | 'date_range' | 'geo_distance',
    private readonly options: Options,
    private readonly children: AggregationList,
    readSource: (options: Options) => RangedValues,
  ) {
    this.ranges = readOption(options, 'ranges', () => options.list('ranges')?.map(readRange)) ?? []
    this.keyed = options.boolean('keyed') ?? false
    this.bindValues = readSource(options)
  }

  typeName(): string {
    return this.type
  }

  bind(scope: Scope): RangeAggregator {
    const { values, field } = this.bindValues(scope)
    if (this.ranges.length === 0) throw illegalArgument(`${this.options.owner} has no [ranges]`)
    const openStart = this.type === 'geo_distance' ? 0 : -Infinity
    const ranges = this.ranges.map((range): ResolvedRange => {
      const from = range.from === undefined ? openStart : this.readBound(range.from, values.format)
      const to = range.to === undefined ? Infinity : this.readBound(range.to, values.format)
      return { key: range.key, from, to, least: asStored(from, field), beyond: asStored(to, field) }
    })
    return new RangeAggregator(values, ranges, new BucketTable(this.children.bind(scope.divided()), scope))
  }

  reduce(parts: readonly Part<RangeAggregator>[], reduction: Reduction): Result {
    const values = leadingValues(parts)
    const { ranges } = (parts.find(({ aggregator }) => aggregator.values === values) ?? parts[0]).aggregator
    reduction.addBuckets(ranges.length)
    // Where the field is not mapped, Elasticsearch does not even start the aggregations inside.
    const started = parts.map((part) => {
      const { isMapped, hasStandIn } = part.aggregator.values
      return isMapped || hasStandIn ? part : { ...part, bucket: ABSENT }
    })
    const shown = fixedBuckets(started, ranges.length)
      .sort((left, right) => compareRanges(ranges[left.key], ranges[right.key]))
      .map(({ key: slot, docCount, parts: inner }) => {
        const { key, ...bounds } = describeRange(ranges[slot], values.format, this.type === 'geo_distance')
        const own = { key: this.keyed ? undefined : key, ...bounds, doc_count: docCount }
        return { key, label: key, docCount, own, parts: inner }
      })
    return manyBuckets(this.children.reduce(shown, reduction), this.keyed)
  }

  private readBound(bound: Scalar, format: ValueFormat): number {
    if (typeof bound === 'string' || typeof bound === 'boolean') return format.parse(String(bound))
    return this.type === 'date_range' ? format.parse(String(Math.trunc(Number(bound)))) : Number(bound)
  }
}

/** A bound of 19.99 must meet the float that 19.99 was stored as. Elasticsearch does not do this for a scaled float. */
function asStored(bound: number, field: Field | undefined): number {
  const isNarrow = field?.kind === 'number' && (field.type === 'float' || field.type === 'half_float')
  if (!isNarrow || !Number.isFinite(bound)) return bound
  const stored = field.term(bound)
  if (stored !== undefined) return Number(stored)
  throw illegalArgument(`The bound [${bound}] is out of range for the ${field.type} field [${field.name}]`)
}

function readRange(json: Json): Range<Scalar | undefined> {
  const options = new Options(json, 'A range', 'x_content_parse_exception')
  const range = {
    key: options.nullableScalar('key')?.toString(),
    from: options.nullableScalar('from'),
    to: options.nullableScalar('to'),
  }
  options.finish()
  return range
}

/** Two open ends are equal, and their difference is NaN. */
function compareRanges(left: ResolvedRange, right: ResolvedRange): number {
  return left.least - right.least || left.beyond - right.beyond || 0
}

function describeRange(
  { key, from, to }: Range<number>,
  format: ValueFormat,
  isDistance: boolean,
): JsonObject & { key: string } {
  const number = (bound: number) => (Number.isFinite(bound) ? jsonDouble(bound) : undefined)
  const text = (bound: number) => (Number.isFinite(bound) ? printLiteral(format, bound) : undefined)
  const label = (bound: number) => (Number.isFinite(bound) ? (text(bound) ?? doubleText(bound)) : '*')
  return {
    key: key ?? `${isDistance && from === 0 ? '*' : label(from)}-${label(to)}`,
    from: number(from),
    from_as_string: text(from),
    to: number(to),
    to_as_string: text(to),
  }
}

class RangeAggregator implements Aggregator, ValueSink {
  private readonly froms: Float64Array
  private readonly tos: Float64Array

  constructor(
    readonly values: NumberValues,
    readonly ranges: readonly ResolvedRange[],
    readonly table: BucketTable,
  ) {
    this.froms = Float64Array.from(ranges, ({ least }) => least)
    this.tos = Float64Array.from(ranges, ({ beyond }) => beyond)
  }

  enter(leaf: Leaf): void {
    this.values.enter(leaf)
    this.table.enter(leaf)
  }

  collect(rows: Rows): void {
    this.values.read(rows, this)
  }

  take(rows: ValueRows): void {
    const { froms, tos } = this
    const { docs, buckets, numbers, count, hasRepeats } = rows
    const writer = new RowWriter(this.table, froms.length)
    for (let row = 0; row < count; row++) {
      const value = numbers[row]
      // A document's values rise, so it is already in any range that began at or before its last value.
      const previous = hasRepeats && rows.continues(row) ? numbers[row - 1] : Number.NaN
      for (let slot = 0; slot < froms.length; slot++) {
        if (value >= froms[slot] && value < tos[slot] && !(previous >= froms[slot]))
          writer.add(docs[row], buckets[row], slot)
      }
    }
    writer.close()
  }
}
