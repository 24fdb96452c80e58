import { EngineError } from '../../errors.js'
import { type Numeric, type Scalar, toNumeric } from '../../json/value.js'

const JAVA_DOUBLE = /^[+-]?(?:NaN|Infinity|((?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)[fFdD]?)$/
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/
/** More digits than any long has. */
const TOO_MANY_DIGITS = 20

/** A number cut off toward zero, and the sign of what was cut. */
export interface Truncated {
  readonly whole: Numeric
  readonly rest: -1 | 0 | 1
}

/** Java's `Double.parseDouble`, which allows spaces around the number and a type's letter after it. */
export function parseDouble(value: Scalar): number {
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value)
  const text = String(value).trim()
  const match = JAVA_DOUBLE.exec(text)
  if (!match) throw notANumber(value)
  return Number(match[1] === undefined ? text : text.replace(/[fFdD]$/, ''))
}

/** Exact for any spelling, where a double would round. A number too large for any long comes back as infinite. */
export function truncateExactly(value: Scalar): Truncated {
  if (typeof value === 'number' && Number.isSafeInteger(value)) return { whole: value + 0, rest: 0 }
  const match = DECIMAL.exec(String(value))
  if (!match) throw notANumber(value)
  const [, sign, before, after = '', exponent = 0] = match
  const digits = (before + after).replace(/^0+/, '')
  const wholeLength = digits === '' ? 0 : Math.max(0, digits.length - after.length + Number(exponent))
  const direction = sign === '-' ? -1 : 1
  if (wholeLength > TOO_MANY_DIGITS) return { whole: direction * Number.POSITIVE_INFINITY, rest: 0 }
  const whole = BigInt(digits.slice(0, wholeLength).padEnd(wholeLength, '0')) * BigInt(direction)
  return { whole: toNumeric(whole), rest: /[1-9]/.test(digits.slice(wholeLength)) ? direction : 0 }
}

function notANumber(value: Scalar): EngineError {
  return new EngineError('number_format_exception', value === '' ? 'empty String' : `For input string: "${value}"`)
}

export function isJavaDouble(text: string): boolean {
  return JAVA_DOUBLE.test(text.trim())
}

export function isJavaLong(text: string): boolean {
  return /^[+-]?\d{1,19}$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text)
}
