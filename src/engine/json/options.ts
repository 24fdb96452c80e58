import { EngineError, illegalArgument, unsupported } from '../errors.js'
import { stringifyJson } from './stringify.js'
import { isArray, isObject, isScalar, type Json, type JsonObject, type Scalar } from './value.js'

const DECIMAL = /^\s*[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?\s*$/

/**
 * Reads one object of a request, with Elasticsearch's leniency: numbers and booleans may be strings, and one value may
 * stand for a list. `finish` refuses any key that was not read, so no option is ever ignored by accident.
 */
export class Options {
  private readonly json: JsonObject
  private readonly unread: Set<string>

  /**
   * @param owner Names the object in errors: `[match] query`.
   * @param errorType Elasticsearch's parsers disagree on it, so each caller says which one it stands in for.
   */
  constructor(
    json: Json | undefined,
    readonly owner: string,
    private readonly errorType = 'parsing_exception',
  ) {
    if (!isObject(json)) throw this.error(`must be an object, but is ${describeJson(json)}`)
    this.json = json
    this.unread = new Set(Object.keys(json).filter((key) => json[key] !== undefined))
  }

  error(problem: string, cause?: EngineError): EngineError {
    return new EngineError(this.errorType, `${this.owner} ${problem}`, { cause })
  }

  has(key: string): boolean {
    return Object.hasOwn(this.json, key) && this.json[key] !== undefined
  }

  /** The keys that have not been read yet. */
  remainingKeys(): string[] {
    return [...this.unread]
  }

  /** The value as it was sent, `null` included. */
  value(key: string): Json | undefined {
    if (!this.has(key)) return undefined
    this.unread.delete(key)
    return this.json[key]
  }

  /** Use as `options.string('field') ?? options.missing('field')`. */
  missing(key: string): never {
    this.finish()
    throw this.error(`requires [${key}]`)
  }

  scalar(key: string): Scalar | undefined {
    const value = this.value(key)
    if (value === undefined || isScalar(value)) return value
    throw this.wrongType(key, 'a single value', value)
  }

  /** For an option where `null` is the same as leaving it out. */
  nullableScalar(key: string): Scalar | undefined {
    return this.value(key) === null ? undefined : this.scalar(key)
  }

  string(key: string): string | undefined {
    return this.scalar(key)?.toString()
  }

  number(key: string): number | undefined {
    const value = this.scalar(key)
    if (value === undefined) return undefined
    if (typeof value === 'boolean') throw this.wrongType(key, 'a number', value)
    if (typeof value === 'string' && !DECIMAL.test(value)) {
      throw this.wrongType(
        key,
        'a number',
        value,
        new EngineError('number_format_exception', `For input string: "${value}"`),
      )
    }
    return Number(value)
  }

  /** A Java `int`: a fraction is cut off. */
  integer(key: string): number | undefined {
    const value = this.number(key)
    if (value === undefined) return undefined
    if (value >= 2 ** 31 || value < -(2 ** 31)) throw this.wrongType(key, 'a 32-bit integer', value)
    return Math.trunc(value)
  }

  boolean(key: string): boolean | undefined {
    const value = this.scalar(key)
    if (value === undefined || typeof value === 'boolean') return value
    if (value === 'true' || value === 'false') return value === 'true'
    throw this.wrongType(
      key,
      'true or false',
      value,
      illegalArgument(`Failed to parse value [${value}] as only [true] or [false] are allowed.`),
    )
  }

  /** One of `choices`, in any case. Another word is an error of `errorType`. */
  choice<Choice extends string>(
    key: string,
    choices: readonly Choice[],
    errorType = 'illegal_argument_exception',
  ): Choice | undefined {
    const value = this.string(key)
    if (value === undefined) return undefined
    const chosen = choices.find((choice) => choice === value.toLowerCase())
    if (chosen !== undefined) return chosen
    throw new EngineError(errorType, `${this.owner} takes one of [${choices.join(', ')}] for [${key}], not [${value}]`)
  }

  object(key: string): JsonObject | undefined {
    const value = this.value(key)
    if (value === undefined || isObject(value)) return value
    throw this.wrongType(key, 'an object', value)
  }

  /** An array, and nothing else. */
  array(key: string): readonly Json[] | undefined {
    const value = this.value(key)
    if (value === undefined || isArray(value)) return value
    throw this.wrongType(key, 'an array', value)
  }

  /** An array, or one value in place of it. */
  list(key: string): readonly Json[] | undefined {
    const value = this.value(key)
    return value === undefined || isArray(value) ? value : [value]
  }

  strings(key: string): string[] | undefined {
    return this.list(key)?.map((item) => {
      if (!isScalar(item)) throw this.wrongType(key, 'strings', item)
      return String(item)
    })
  }

  /** Runs the parser of an inner object, and reports its errors as this object's, with theirs as the cause. */
  within<Result>(key: string, parse: () => Result): Result {
    try {
      return parse()
    } catch (error) {
      if (!(error instanceof EngineError)) throw error
      throw this.error(`failed to parse field [${key}]: ${error.message}`, error)
    }
  }

  /** Accepts options that cannot change a result on one node. */
  ignore(...keys: string[]): void {
    for (const key of keys) this.unread.delete(key)
  }

  /** Refuses options that Elasticsearch has and this engine lacks. */
  refuse(...keys: string[]): void {
    for (const key of keys) {
      if (this.has(key)) throw unsupported(`[${key}] in ${this.owner}`)
    }
  }

  finish(): void {
    for (const key of this.unread) throw this.error(`does not support [${key}]`)
  }

  private wrongType(key: string, expected: string, value: Json, cause?: EngineError): EngineError {
    return this.error(`takes ${expected} for [${key}], not ${describeJson(value)}`, cause)
  }
}

/** A value as an error message shows it. */
export function describeJson(value: Json | undefined): string {
  if (value === undefined) return 'missing'
  if (isArray(value)) return 'an array'
  return isObject(value) ? 'an object' : stringifyJson(value).slice(0, 100)
}
