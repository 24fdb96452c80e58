import { EngineError, illegalArgument } from '../errors.js'
import { parseTimeValue } from '../json/time-value.js'
import { LONG_MAX, LONG_MIN, type Numeric, toNumeric } from '../json/value.js'

const INTEGER = /^[+-]?\d+$/

/** The decoded parameters of one request. Each reader gives `undefined` for one that is absent. */
export class Parameters {
  constructor(private readonly values: ReadonlyMap<string, string>) {}

  has(name: string): boolean {
    return this.values.has(name)
  }

  string(name: string): string | undefined {
    return this.values.get(name)
  }

  /** A part of the path, which the route guarantees. */
  part(name: string): string {
    return this.values.get(name) ?? ''
  }

  /** Split at commas. */
  list(name: string): string[] | undefined {
    const value = this.values.get(name)
    if (value === undefined) return undefined
    const items = value.split(',')
    while (items.at(-1) === '') items.pop()
    return items
  }

  /** A parameter with no value is true. */
  boolean(name: string): boolean | undefined {
    const value = this.values.get(name)
    if (value === undefined) return undefined
    if (value === '' || value === 'true' || value === 'false') return value !== 'false'
    throw illegalArgument(
      `Failed to parse value [${value}] as only [true] or [false] are allowed. (parameter [${name}])`,
    )
  }

  /** A Java `int`. */
  integer(name: string): number | undefined {
    return this.whole(name, 'int', -(2n ** 31n), 2n ** 31n - 1n) as number | undefined
  }

  /** A Java `long`. */
  long(name: string): Numeric | undefined {
    return this.whole(name, 'long', LONG_MIN, LONG_MAX)
  }

  /** In milliseconds. */
  time(name: string): number | undefined {
    const value = this.values.get(name)
    return value === undefined ? undefined : parseTimeValue(value, name)
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.values.get(name)
    if (value === undefined || choices.includes(value as Choice)) return value as Choice | undefined
    throw illegalArgument(`The parameter [${name}] takes one of [${choices.join(', ')}], not [${value}]`)
  }

  private whole(name: string, type: string, min: bigint, max: bigint): Numeric | undefined {
    const text = this.values.get(name)
    if (text === undefined) return undefined
    const value = INTEGER.test(text) ? BigInt(text) : undefined
    if (value !== undefined && value >= min && value <= max) return toNumeric(value)
    const cause = new EngineError('number_format_exception', `For input string: "${text}"`)
    const reason = `Failed to parse ${type} parameter [${name}] with value [${text}]`
    throw new EngineError('illegal_argument_exception', reason, { cause })
  }
}
