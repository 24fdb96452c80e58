import { compareUtf8 } from '../../../bytes/utf8.js'
import { EngineError, illegalArgument, parsingError } from '../../../errors.js'
import type { Options } from '../../../json/options.js'
import { isArray, isObject, type Json, type Numeric } from '../../../json/value.js'
import { compareNumbers } from '../../sort/sort-key.js'
import type { AggregatorList, Part } from '../aggregation.js'
import { type AggregationList, partsAt } from '../aggregation-list.js'
import { readOption } from '../options.js'
import { parseSteps, type Step } from '../path-steps.js'
import type { Bucket } from './bucket-table.js'

export type Term = string | Numeric
/** A list is one term from each of several sources, where `null` is a missing one. */
export type BucketKey = Term | readonly (Term | null)[]

export interface Criterion {
  /** `_count`, `_key`, or the way to a value inside the bucket, such as `recent>prices.max`. */
  readonly path: string
  /** 1 for ascending, and -1. */
  readonly sign: number
}

type ValueReader = (parts: readonly Part<AggregatorList>[]) => number

export const BY_COUNT: Criterion = { path: '_count', sign: -1 }
export const BY_KEY: Criterion = { path: '_key', sign: 1 }

/** The `order` of a bucket aggregation. It always ends with the key, so no two buckets tie. */
export class BucketOrder {
  readonly criteria: readonly Criterion[]
  private readonly readers: (ValueReader | undefined)[]

  constructor(options: Options, fallback: Criterion, children: AggregationList) {
    const given = readOption(options, 'order', (json) =>
      (isArray(json) && json.length > 0 ? json : [json]).map(readCriterion),
    )
    const criteria = [...(given ?? [fallback]), BY_KEY]
    this.criteria = criteria.slice(0, criteria.findIndex(({ path }) => path === '_key') + 1)
    this.readers = this.criteria.map(({ path }) =>
      path === '_count' || path === '_key' ? undefined : resolvePath(parseSteps(path), children, path),
    )
  }

  get readsInside(): boolean {
    return this.readers.some((reader) => reader !== undefined)
  }

  /**
   * A metric of no values is NaN. Elasticsearch puts it last when it shortlists buckets, and counts it as the greatest
   * of numbers when it orders the reply.
   */
  sort<Key extends BucketKey>(
    buckets: Bucket<Key>[],
    undefinedValues: 'last' | 'greatest' = 'greatest',
  ): Bucket<Key>[] {
    const { criteria, readers } = this
    const ranked = buckets.map((bucket) => ({
      bucket,
      values: readers.map((read) => read?.(bucket.parts) ?? bucket.docCount),
    }))
    ranked.sort((left, right) => {
      for (let place = 0; place < criteria.length - 1; place++) {
        const order = compareValues(
          left.values[place],
          right.values[place],
          criteria[place].sign,
          undefinedValues === 'last',
        )
        if (order !== 0) return order
      }
      return criteria[criteria.length - 1].sign * compareKeys(left.bucket.key, right.bucket.key)
    })
    return ranked.map(({ bucket }) => bucket)
  }
}

function compareValues(left: number, right: number, sign: number, undefinedLast: boolean): number {
  const undefinedOrder = Number(Number.isNaN(left)) - Number(Number.isNaN(right))
  if (undefinedOrder !== 0) return undefinedLast ? undefinedOrder : sign * undefinedOrder
  return sign * compareNumbers(left, right)
}

export function compareKeys(left: BucketKey | null, right: BucketKey | null): number {
  if (left === null || right === null) return Number(right === null) - Number(left === null)
  if (typeof left === 'string') return compareUtf8(left, String(right))
  if (typeof left !== 'object') return compareNumbers(left, right as Numeric)
  return left.reduce<number>((order, term, place) => order || compareKeys(term, (right as typeof left)[place]), 0)
}

/** Of several keys in one object, Elasticsearch takes the last. */
function readCriterion(json: Json): Criterion {
  const entry = isObject(json) ? Object.entries(json).at(-1) : undefined
  if (!entry) throw parsingError('Must specify at least one field for [order], as in {"_count": "desc"}')
  const direction = typeof entry[1] === 'string' ? entry[1].toLowerCase() : undefined
  if (direction !== 'asc' && direction !== 'desc')
    throw parsingError(`Unknown order direction for [${entry[0]}]: use asc or desc`)
  return { path: entry[0], sign: direction === 'asc' ? 1 : -1 }
}

function resolvePath([{ name, key }, ...rest]: Step[], list: AggregationList, path: string): ValueReader {
  const invalid = (problem: string) =>
    new EngineError('invalid_path', `Invalid aggregation order path [${path}]: ${problem}`, {
      cause: illegalArgument(problem),
    })
  const place = list.entries.findIndex((entry) => entry.name === name)
  if (place < 0) throw invalid(`cannot find an aggregation named [${name}] inside the buckets, other than a pipeline`)
  const { aggregation } = list.entries[place]
  if (rest.length > 0) {
    const { inside } = aggregation
    if (!inside) throw invalid(`only an aggregation with a single bucket can come before [>], and [${name}] is not one`)
    const readInside = resolvePath(rest, inside.children, path)
    return (parts) => readInside(inside.parts(partsAt(parts, place)))
  }
  const { valueNames = [] } = aggregation
  const valueName = key ?? (valueNames.length === 1 ? valueNames[0] : '')
  if (valueNames.length === 0) throw invalid(`[${name}] has no one value to order by`)
  if (!valueNames.includes(valueName))
    throw invalid(`name one of the values [${valueNames.join(', ')}] of [${name}], after a dot`)
  return (parts) => aggregation.value?.(partsAt(parts, place), valueName) ?? Number.NaN
}
