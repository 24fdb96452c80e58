import { illegalArgument } from '../../../errors.js'
import { Options } from '../../../json/options.js'
import type { Json, Scalar } from '../../../json/value.js'
import type { Leaf } from '../../../segment/snapshot.js'
import type { Aggregator, Part, Reduction, Rows } from '../aggregation.js'
import type { AggregationList } from '../aggregation-list.js'
import { readCount, readOption } from '../options.js'
import { manyBuckets, type Result } from '../result.js'
import type { NumberValues } from '../values/number-values.js'
import { NumberSlots } from '../values/slot-table.js'
import type { ValueRows, ValueSink } from '../values/value-rows.js'
import { type Bucket, type BucketTable, BucketUnion } from './bucket-table.js'
import { BucketOrder, BY_KEY } from './order.js'

/** An end that was not given is `undefined`. */
export interface Bounds<Value> {
  readonly min?: Value
  readonly max?: Value
}

/** Gathers a histogram of either kind. A bucket is known by a number, and the buckets' numbers rise with their keys. */
export abstract class IntervalAggregator implements Aggregator, ValueSink {
  readonly slots = new NumberSlots()

  constructor(
    readonly values: NumberValues,
    readonly table: BucketTable,
    /** The first and the last bucket that `extended_bounds` asks for. */
    readonly extent: Bounds<number>,
  ) {}

  enter(leaf: Leaf): void {
    this.values.enter(leaf)
    this.table.enter(leaf)
  }

  collect(rows: Rows): void {
    this.values.read(rows, this)
  }

  take(rows: ValueRows): void {
    rows.hasResiduals = false
    this.assignSlots(rows)
    rows.dropRepeatedSlots()
    this.table.add(rows, this.slots.slotCount)
  }

  protected abstract assignSlots(rows: ValueRows): void
  /** The bucket after this one. */
  abstract next(bucket: number): number
  /** Whether the bucket is inside `hard_bounds`. */
  abstract admits(bucket: number): boolean
  /** The bucket's key, as a number and as the reply has it, and its text with and without a format. */
  abstract describe(bucket: number): { key: number; json: Json; formatted: string | undefined; plain: string }
}

/** The options that both kinds of histogram have, and the reply that they make of them. */
export class IntervalBuckets {
  readonly extendedBounds: Bounds<Scalar>
  readonly hardBounds: Bounds<Scalar>
  private readonly minDocCount: number
  private readonly keyed: boolean
  private readonly order: BucketOrder

  constructor(
    options: Options,
    private readonly children: AggregationList,
  ) {
    this.extendedBounds = readOption(options, 'extended_bounds', readBounds) ?? {}
    this.hardBounds = readOption(options, 'hard_bounds', readBounds) ?? {}
    this.minDocCount = readCount(options, 'min_doc_count', 0) ?? 0
    this.keyed = options.boolean('keyed') ?? false
    this.order = new BucketOrder(options, BY_KEY, children)
  }

  get fillsGaps(): boolean {
    return this.minDocCount === 0
  }

  reduce(parts: readonly Part<IntervalAggregator>[], reduction: Reduction): Result {
    const leader = (parts.find(({ aggregator }) => aggregator.values.isMapped) ?? parts[0]).aggregator
    const union = new BucketUnion<number>(parts)
    for (const [place, { aggregator, bucket: enclosing }] of parts.entries()) {
      for (const bucket of aggregator.table.bucketsIn(enclosing)) {
        const key = aggregator.slots.double(aggregator.table.slotOf(bucket))
        if (aggregator.admits(key)) union.add(key, place, bucket)
        if (this.minDocCount <= 1) reduction.checkRoom(union.byKey.size)
      }
    }
    const buckets = [...union.byKey.values()].filter(({ docCount }) => docCount >= this.minDocCount)
    if (this.fillsGaps) fillGaps(buckets, union, leader, reduction)
    reduction.addBuckets(buckets.length)

    const shown = this.order.sort(buckets).map(({ key: number, docCount, parts: inner }) => {
      const { key, json, formatted, plain } = leader.describe(number)
      const own = { key_as_string: formatted, key: json, doc_count: docCount }
      return { key, label: formatted ?? plain, docCount, own, parts: inner }
    })
    return manyBuckets(this.children.reduce(shown, reduction), this.keyed)
  }
}

function fillGaps(
  buckets: Bucket<number>[],
  union: BucketUnion<number>,
  leader: IntervalAggregator,
  reduction: Reduction,
): void {
  let first = leader.extent.min ?? Infinity
  let last = leader.extent.max ?? -Infinity
  for (const { key } of buckets) {
    first = Math.min(first, key)
    last = Math.max(last, key)
  }
  // Far enough from zero, a step no longer moves a double.
  for (let key = first, previous = -Infinity; key <= last && key > previous; key = leader.next(key)) {
    if (!union.byKey.has(key)) reduction.checkRoom(buckets.push(union.blank(key)))
    previous = key
  }
}

function readBounds(json: Json): Bounds<Scalar> {
  const options = new Options(json, 'The bounds', 'x_content_parse_exception')
  const bounds = { min: options.nullableScalar('min'), max: options.nullableScalar('max') }
  options.finish()
  return bounds
}

/** Turns bounds into numbers, and checks their order. */
export function resolveBounds({ min, max }: Bounds<Scalar>, toNumber: (bound: Scalar) => number): Bounds<number> {
  const bounds = {
    min: min === undefined ? undefined : toNumber(min),
    max: max === undefined ? undefined : toNumber(max),
  }
  if ((bounds.min ?? -Infinity) <= (bounds.max ?? Infinity)) return bounds
  throw illegalArgument(`The bounds' [min] of [${min}] cannot be greater than their [max] of [${max}]`)
}

export function checkNesting(extended: Bounds<number>, hard: Bounds<number>): void {
  if ((extended.min ?? Infinity) < (hard.min ?? -Infinity) || (extended.max ?? -Infinity) > (hard.max ?? Infinity)) {
    throw illegalArgument('Extended bounds have to be inside hard bounds')
  }
}
