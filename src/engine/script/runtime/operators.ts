import { spendOnText } from './budget.js'
import { javaError, nullError } from './failure.js'
import { DOUBLE, doubleOf, FLOAT, floatOf, INT, intOf, LONG, longOf, type NumberValue, rankOf } from './numbers.js'
import { areEqual, Char, classNameOf, Float, Int, textOf, type Value } from './value.js'

export type BinaryOperator = (left: Value, right: Value) => Value

/** An operator on each type that it takes. Results are cut down to the type afterwards. */
interface Arithmetic {
  int(left: number, right: number): number
  long(left: bigint, right: bigint): bigint
  double?(left: number, right: number): number
  boolean?(left: boolean, right: boolean): boolean
}

function operandError(symbol: string, ...operands: Value[]): Error {
  if (operands.includes(null)) return nullError(`apply [${symbol}]`)
  const types = operands.map((operand) => `[${classNameOf(operand)}]`).join(' and ')
  return javaError('class_cast_exception', `Cannot apply [${symbol}] operation to types ${types}.`)
}

/** The rank to which both operands are promoted, or 0 if either is no number. */
function sharedRank(left: Value, right: Value): number {
  const leftRank = rankOf(left)
  const rightRank = rankOf(right)
  return leftRank && rightRank && Math.max(leftRank, rightRank)
}

function arithmetic(symbol: string, { int, long, double, boolean }: Arithmetic): BinaryOperator {
  return (left, right) => {
    const rank = sharedRank(left, right)
    const first = left as NumberValue
    const second = right as NumberValue
    if (rank === DOUBLE && double) return double(doubleOf(first), doubleOf(second))
    if (rank === INT) return new Int(int(doubleOf(first), doubleOf(second)) | 0)
    if (rank === LONG) return BigInt.asIntN(64, long(longOf(first), longOf(second)))
    if (rank === FLOAT && double) return new Float(Math.fround(double(floatOf(first), floatOf(second))))
    if (boolean && typeof left === 'boolean' && typeof right === 'boolean') return boolean(left, right)
    throw operandError(symbol, left, right)
  }
}

/** The result has the type of the left operand alone. */
function shift(symbol: string, { int, long }: Arithmetic): BinaryOperator {
  return (left, right) => {
    const rank = sharedRank(left, right)
    if (rank !== INT && rank !== LONG) throw operandError(symbol, left, right)
    const distance = intOf(right as NumberValue)
    return typeof left === 'bigint'
      ? BigInt.asIntN(64, long(left, BigInt(distance & 63)))
      : new Int(int(intOf(left as NumberValue), distance) | 0)
  }
}

function comparison(symbol: string, holds: (left: number | bigint, right: number | bigint) => boolean): BinaryOperator {
  return (left, right) => {
    const rank = sharedRank(left, right)
    if (rank === 0) throw operandError(symbol, left, right)
    if (rank === LONG) return holds(longOf(left as NumberValue), longOf(right as NumberValue))
    const promote = rank === FLOAT ? floatOf : doubleOf
    return holds(promote(left as NumberValue), promote(right as NumberValue))
  }
}

function divisor<Whole extends number | bigint>(value: Whole): Whole {
  if (!value) throw javaError('arithmetic_exception', '/ by zero')
  return value
}

const sameNumber = comparison('==', (left, right) => left === right)
const sum = arithmetic('+', {
  int: (left, right) => left + right,
  long: (left, right) => left + right,
  double: (left, right) => left + right,
})

export function concatenate(left: Value, right: Value): string {
  const first = textOf(left)
  const second = textOf(right)
  spendOnText(first.length + second.length)
  return first + second
}

function equals(left: Value, right: Value): boolean {
  return sharedRank(left, right) > 0 ? sameNumber(left, right) === true : areEqual(left, right)
}

function isSame(left: Value, right: Value): boolean {
  if (typeof left === 'string') return areEqual(left, right)
  return sharedRank(left, right) > 0 ? sameNumber(left, right) === true : left === right
}

export const BINARY_OPERATORS: Readonly<Record<string, BinaryOperator>> = {
  '+': (left, right) => (typeof left === 'string' || typeof right === 'string' ? concatenate : sum)(left, right),
  '-': arithmetic('-', {
    int: (left, right) => left - right,
    long: (left, right) => left - right,
    double: (left, right) => left - right,
  }),
  '*': arithmetic('*', { int: Math.imul, long: (left, right) => left * right, double: (left, right) => left * right }),
  '/': arithmetic('/', {
    int: (left, right) => left / divisor(right),
    long: (left, right) => left / divisor(right),
    double: (left, right) => left / right,
  }),
  '%': arithmetic('%', {
    int: (left, right) => left % divisor(right),
    long: (left, right) => left % divisor(right),
    double: (left, right) => left % right,
  }),
  '&': arithmetic('&', {
    int: (left, right) => left & right,
    long: (left, right) => left & right,
    boolean: (left, right) => left && right,
  }),
  '|': arithmetic('|', {
    int: (left, right) => left | right,
    long: (left, right) => left | right,
    boolean: (left, right) => left || right,
  }),
  '^': arithmetic('^', {
    int: (left, right) => left ^ right,
    long: (left, right) => left ^ right,
    boolean: (left, right) => left !== right,
  }),
  '<<': shift('<<', { int: (left, right) => left << right, long: (left, right) => left << right }),
  '>>': shift('>>', { int: (left, right) => left >> right, long: (left, right) => left >> right }),
  '>>>': shift('>>>', {
    int: (left, right) => left >>> right,
    long: (left, right) => BigInt.asUintN(64, left) >> right,
  }),
  '<': comparison('<', (left, right) => left < right),
  '<=': comparison('<=', (left, right) => left <= right),
  '>': comparison('>', (left, right) => left > right),
  '>=': comparison('>=', (left, right) => left >= right),
  '==': equals,
  '!=': (left, right) => !equals(left, right),
  '===': isSame,
  '!==': (left, right) => !isSame(left, right),
}

/** `+`, `-` or `~`. */
export function applyUnary(symbol: string, value: Value): Value {
  const rank = rankOf(value)
  if (rank === 0 || (symbol === '~' && rank > LONG)) throw operandError(symbol, value)
  if (symbol === '+') return value instanceof Char ? new Int(value.value) : value
  if (typeof value === 'bigint') return symbol === '~' ? ~value : BigInt.asIntN(64, -value)
  const number = doubleOf(value as NumberValue)
  if (rank === INT) return new Int(symbol === '~' ? ~number : -number | 0)
  return rank === FLOAT ? new Float(-number) : -number
}
