import { EngineError, illegalArgument, parsingError } from '../../errors.js'
import { doubleText } from '../../json/java-number.js'
import { describeJson, Options } from '../../json/options.js'
import { isArray, isObject, type Json, type Scalar } from '../../json/value.js'
import type { SearchContext } from '../context.js'
import { keptWhole } from '../weight/compound.js'
import { type Weight, wrapped } from '../weight/weight.js'
import { countingClauses } from './clause-count.js'

/** A query that has been parsed and checked, and is not yet tied to any index. */
export interface Query {
  /** Every score is multiplied by `boost`. So a boost of 0 asks only which documents match, and scoring is skipped. */
  weight(context: SearchContext, boost: number): Weight
}

/** Parses what follows a query's name. `parseInner` is for the queries inside it. */
export type QueryParser = (body: Json, parseInner: (json: Json) => Query) => Query

/** Errors that already say which index and what clause they are about. */
const KEPT_ERROR_TYPES = new Set(['query_shard_exception', 'parsing_exception', 'parse_exception', 'script_exception'])

/** Makes a whole query's weight, and reports what does not suit the index as Elasticsearch does. */
export function weigh(query: Query, context: SearchContext, boost: number): Weight {
  return asQueryError(context, () => query.weight(context, boost))
}

export function asQueryError<Result>(context: SearchContext, work: () => Result): Result {
  try {
    return work()
  } catch (error) {
    if (!(error instanceof EngineError) || error.status !== 400 || KEPT_ERROR_TYPES.has(error.type)) throw error
    throw context.error(`failed to create query: ${error.message}`, error)
  }
}

/** Reads the options that every query has, `boost` and `_name`, and refuses any that were not read. */
export function finishQuery(options: Options, makeWeight: Query['weight']): Query {
  const ownBoost = Math.fround(options.number('boost') ?? 1)
  if (ownBoost < 0)
    throw illegalArgument(
      `negative [boost] are not allowed in ${options.owner}, use a value between 0 and 1 to deboost`,
    )
  const name = options.string('_name')
  options.finish()
  const query: Query = {
    weight(context, boost) {
      if (name !== undefined) context.namedQueries.set(name, query)
      const weight = countingClauses(() => makeWeight(context, Math.fround(boost * ownBoost)))
      return ownBoost === 1 ? weight : wrapped('boost', keptWhole(weight), ownBoost)
    },
  }
  return query
}

export interface FieldQueryBody {
  readonly field: string
  readonly options: Options
}

/** Reads `{ field: { ...options } }`, and `{ field: value }` as short for `{ field: { [shortKey]: value } }`. */
export function readFieldQuery(type: string, body: Json, shortKey?: string): FieldQueryBody {
  const owner = `[${type}] query`
  const outer = new Options(body, owner)
  const [field, second] = outer.remainingKeys()
  if (second !== undefined) throw outer.error(`doesn't support multiple fields, found [${field}] and [${second}]`)
  if (!field)
    throw (type === 'match' && field === undefined ? parsingError : illegalArgument)(`${owner} needs a field name`)
  const value = outer.value(field) ?? null
  if (isObject(value)) return { field, options: new Options(value, owner) }
  if (shortKey === undefined || isArray(value))
    throw parsingError(`${owner} does not support ${describeJson(value)} for [${field}]`)
  return { field, options: new Options({ [shortKey]: value }, owner) }
}

/** The value that a term-level query looks for. */
export function requireValue(options: Options, key = 'value'): Scalar {
  const value = options.nullableScalar(key)
  if (value !== undefined) return value
  options.finish()
  throw illegalArgument(`${options.owner} requires [${key}], and it cannot be null`)
}

/** A value as a text or keyword field takes it. */
export function scalarText(value: Scalar): string {
  return typeof value === 'number' && !Number.isInteger(value) ? doubleText(value) : String(value)
}
