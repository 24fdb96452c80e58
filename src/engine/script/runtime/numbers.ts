import { LONG_MAX, LONG_MIN } from '../../json/value.js'
import { castError, nullError } from './failure.js'
import { Char, classNameOf, Float, Int, type Value } from './value.js'

export type NumberValue = number | bigint | Int | Float | Char

/** A number widens to the types of a higher rank without a cast. */
export const INT = 3
export const LONG = 4
export const FLOAT = 5
export const DOUBLE = 6
export const RANKS: ReadonlyMap<string, number> = new Map([
  ['byte', 1],
  ['short', 2],
  ['char', 2],
  ['int', INT],
  ['long', LONG],
  ['float', FLOAT],
  ['double', DOUBLE],
])

/** The rank at which a value takes part in arithmetic, or 0 if it is no number. */
export function rankOf(value: Value): number {
  if (typeof value === 'number') return DOUBLE
  if (typeof value === 'bigint') return LONG
  if (value instanceof Int || value instanceof Char) return INT
  return value instanceof Float ? FLOAT : 0
}

export function asNumber(value: Value, wanted = 'double'): NumberValue {
  if (rankOf(value) > 0) return value as NumberValue
  throw value === null ? nullError(`convert to ${wanted}`) : castError(classNameOf(value), wanted)
}

export function doubleOf(value: NumberValue): number {
  if (typeof value === 'number') return value
  return typeof value === 'object' ? value.value : Number(value)
}

export function floatOf(value: NumberValue): number {
  return Math.fround(doubleOf(value))
}

/** As Java casts: a fraction is cut off, a double that is too large sticks at the limit, and a long wraps round. */
export function intOf(value: NumberValue): number {
  if (value instanceof Int) return value.value
  if (typeof value === 'bigint') return Number(BigInt.asIntN(32, value))
  return Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, doubleOf(value))) | 0
}

export function longOf(value: NumberValue): bigint {
  if (typeof value === 'bigint') return value
  if (value instanceof Int) return value.long
  const double = doubleOf(value)
  if (Math.abs(double) >= 2 ** 63) return double > 0 ? LONG_MAX : LONG_MIN
  return BigInt(Math.trunc(double) || 0)
}

export const NUMBER_CASTS: ReadonlyMap<string, (value: NumberValue) => NumberValue> = new Map(
  Object.entries<(value: NumberValue) => NumberValue>({
    byte: (value) => new Int((intOf(value) << 24) >> 24),
    short: (value) => new Int((intOf(value) << 16) >> 16),
    char: (value) => new Char(intOf(value) & 0xffff),
    int: (value) => (value instanceof Int ? value : new Int(intOf(value))),
    long: longOf,
    float: (value) => new Float(floatOf(value)),
    double: doubleOf,
  }),
)

/** Where the model is a number, casts the value to its type. */
export function castLike(model: Value, value: Value): Value {
  if (rankOf(model) === 0) return value
  const type = model instanceof Char ? 'char' : typeOfRank(rankOf(model))
  return NUMBER_CASTS.get(type)?.(asNumber(value, type)) ?? value
}

/** The type of arithmetic on operands of at most this rank. */
export function typeOfRank(rank: number): string {
  if (rank <= INT) return 'int'
  if (rank === LONG) return 'long'
  return rank === FLOAT ? 'float' : 'double'
}

export function asBoolean(value: Value): boolean {
  if (typeof value === 'boolean') return value
  throw value === null ? nullError('convert to boolean') : castError(classNameOf(value), 'boolean')
}

/** Without a cast, so a long will not do. */
export function asInt(value: Value): number {
  if (rankOf(asNumber(value, 'int')) > INT) throw castError(classNameOf(value), 'int')
  return (value as Int | Char).value
}
