import { illegalArgument } from '../../errors.js'
import type { Options } from '../../json/options.js'
import type { Scalar } from '../../json/value.js'
import { DateFormat } from '../../mapping/date/format.js'
import { TimeZone } from '../../mapping/date/zone.js'
import type { RangeBounds } from '../../mapping/field.js'
import type { SearchContext } from '../context.js'
import { multiTermWeight } from '../weight/multi-term.js'
import { numericRange } from '../weight/numeric.js'
import { termsBetween } from '../weight/term-set.js'
import { NO_MATCHES, plainWeight, type Weight } from '../weight/weight.js'
import { existsWeight } from './exists.js'
import { finishQuery, type QueryParser, readFieldQuery } from './query.js'
import { searchableField, termText } from './term-level.js'

export interface RangeSearch extends RangeBounds {
  readonly format?: string
  readonly timeZone?: string
}

export const parseRange: QueryParser = (body) => {
  const { field, options } = readFieldQuery('range', body)
  const format = options.string('format')
  const timeZone = options.string('time_zone')
  // Both are checked now, because a bad one is an error even where the field is not a date.
  if (format !== undefined) DateFormat.of(format)
  if (timeZone !== undefined) TimeZone.of(timeZone)
  // Only range fields tell these apart.
  options.choice('relation', ['intersects', 'contains', 'within'])
  const search = { ...readBounds(options), format, timeZone }
  return finishQuery(options, (context, boost) => rangeWeight(context, field, search, boost))
}

/** Of two bounds on one side, the later wins. */
function readBounds(options: Options): RangeBounds {
  let bounds: RangeBounds = { includeLower: true, includeUpper: true }
  const bound = (key: string): Scalar | undefined => options.nullableScalar(key)
  for (const key of options.remainingKeys()) {
    if (key === 'gt' || key === 'gte') bounds = { ...bounds, lower: bound(key), includeLower: key === 'gte' }
    if (key === 'lt' || key === 'lte') bounds = { ...bounds, upper: bound(key), includeUpper: key === 'lte' }
  }
  return bounds
}

export function rangeWeight(context: SearchContext, name: string, search: RangeSearch, boost: number): Weight {
  const { lower, upper, format, timeZone } = search
  if (name === '_id' || name === '_index')
    throw illegalArgument(`Field [${name}] of type [${name}] does not support range queries`)
  if (!context.field(name)) return NO_MATCHES
  if (lower === undefined && upper === undefined) return existsWeight(context, name, boost)

  const field = searchableField(context, name)
  if (!field) return NO_MATCHES
  if (field.kind === 'number') return numericRange(field.name, field.range(search), boost)
  if (field.kind === 'date') {
    // One bound given as a number makes Elasticsearch read both as milliseconds.
    const byDefault = [lower, upper].some((bound) => typeof bound === 'number') ? 'epoch_millis' : undefined
    return numericRange(
      field.nanosColumn ?? field.name,
      field.range(search, { now: context.now, format: format ?? byDefault, timeZone }),
      boost,
    )
  }
  if (!('schema' in field) || field.kind === 'completion')
    throw illegalArgument(`Field [${name}] of type [${field.type}] does not support range queries`)
  const text = (bound: Scalar | undefined): string | undefined =>
    bound === undefined ? undefined : termText(field, bound)
  const weight = multiTermWeight(
    context.snapshot,
    field.schema,
    termsBetween({ ...search, lower: text(lower), upper: text(upper) }),
    boost,
  )
  return field.kind === 'bytes' || !field.indexed ? plainWeight(weight.scorer) : weight
}
