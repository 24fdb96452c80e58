import { shortestFloat } from '../../../protocol/shortest-float.js'
import { illegalArgument } from '../../errors.js'
import { LONG_MAX, LONG_MIN, type Numeric, type Scalar, toNumeric } from '../../json/value.js'
import type { NumericRange, RangeBounds } from '../field.js'
import { parseDouble, type Truncated, truncateExactly } from './number-text.js'

const OPEN = Number.POSITIVE_INFINITY

/** How the values of one numeric type are read, rounded and compared. */
export interface NumberKind {
  readonly type: string
  readonly integral: boolean
  /** What a double is kept as, or NaN if it takes more care than that: `convert` then decides. */
  quickly(value: number): number
  /** What a document's value is kept as. Without `coerce`, an integer refuses a fraction. */
  convert(value: Scalar, coerce: boolean): Numeric
  /** A kept value as replies spell it. */
  display(value: Numeric): Numeric
  term(value: Scalar): Numeric | undefined
  range(bounds: RangeBounds): NumericRange | undefined
}

export class IntegerKind implements NumberKind {
  readonly integral = true
  /** The least value is minus this, and the greatest is one less than this. */
  private readonly size: number

  constructor(
    readonly type: string,
    private readonly bits: number,
  ) {
    this.size = 2 ** (bits - 1)
  }

  quickly(value: number): number {
    return Number.isSafeInteger(value) && value < this.size && value >= -this.size ? value + 0 : Number.NaN
  }

  convert(value: Scalar, coerce: boolean): Numeric {
    const { whole, rest } = this.truncate(value)
    if (!(whole < this.size && whole >= -this.size)) throw this.outOfRange(value)
    if (rest !== 0 && !coerce) throw illegalArgument(`Value [${value}] has a decimal part`)
    return whole
  }

  display(value: Numeric): Numeric {
    return value
  }

  term(value: Scalar): Numeric | undefined {
    const { whole, rest } = this.truncate(value)
    return rest === 0 && whole < this.size && whole >= -this.size ? whole : undefined
  }

  range({ lower, upper, includeLower, includeUpper }: RangeBounds): NumericRange | undefined {
    const min = lower === undefined ? -OPEN : this.bound(lower, includeLower, 1)
    const max = upper === undefined ? OPEN : this.bound(upper, includeUpper, -1)
    return min <= max && min <= LONG_MAX && max >= LONG_MIN ? { min, max } : undefined
  }

  /** The nearest integer that lies inside a bound. `inward` is the direction of the range from it. */
  private bound(value: Scalar, included: boolean, inward: 1 | -1): Numeric {
    const { whole, rest } = this.truncate(value)
    const size = Math.max(this.size, 2 ** 31)
    if (!(whole < size && whole >= -size)) throw this.outOfRange(value)
    return (rest === 0 ? !included : rest === inward) ? toNumeric(BigInt(whole) + BigInt(inward)) : whole
  }

  /** Elasticsearch reads the narrower integers by way of a double, and so takes a few more spellings for them. */
  private truncate(value: Scalar): Truncated {
    if (this.bits === 64) return truncateExactly(value)
    const number = parseDouble(value)
    if (number > 2 ** 31 - 1 || number < -(2 ** 31)) return { whole: Math.sign(number) * OPEN, rest: 0 }
    const whole = Math.trunc(number) + 0
    return { whole, rest: (Math.sign(number - whole) || 0) as Truncated['rest'] }
  }

  private outOfRange(value: Scalar) {
    return illegalArgument(`Value [${value}] is out of range for ${this.type === 'integer' ? 'an' : 'a'} ${this.type}`)
  }
}

export class FloatingKind implements NumberKind {
  readonly integral = false

  private readonly round: (value: number) => number

  constructor(readonly type: 'half_float' | 'float' | 'double') {
    this.round = { double: Number, float: Math.fround, half_float: roundToHalf }[type]
  }

  quickly(value: number): number {
    const rounded = this.round(value)
    return Number.isFinite(rounded) ? rounded : Number.NaN
  }

  convert(value: Scalar): number {
    const rounded = this.quickly(parseDouble(value))
    if (Number.isNaN(rounded)) throw illegalArgument(`[${this.type}] supports only finite values, but got [${value}]`)
    return rounded
  }

  display(value: Numeric): Numeric {
    return this.type === 'double' ? value : shortestFloat(Number(value))
  }

  term(value: Scalar): Numeric | undefined {
    const rounded = this.quickly(parseDouble(value))
    return Number.isNaN(rounded) ? undefined : rounded
  }

  range({ lower, upper, includeLower, includeUpper }: RangeBounds): NumericRange | undefined {
    const min = lower === undefined ? -OPEN : this.bound(lower, includeLower, 1)
    const max = upper === undefined ? OPEN : this.bound(upper, includeUpper, -1)
    return min <= max && min < OPEN && max > -OPEN ? { min, max } : undefined
  }

  /** Java orders NaN after every other number. The bounds of a half float are floats. */
  private bound(value: Scalar, included: boolean, inward: 1 | -1): number {
    const number = this.type === 'double' ? parseDouble(value) : Math.fround(parseDouble(value))
    const ordered = Number.isNaN(number) ? OPEN : number
    return included ? ordered : inward * nextUp(inward * ordered)
  }
}

/** The nearest number of 11 significant bits. A tie goes to the even one. */
function roundToHalf(value: number): number {
  const size = Math.abs(Math.fround(value))
  if (!(size < 65_520)) return value * OPEN
  const step = 2 ** (Math.max(-14, Math.floor(Math.log2(size))) - 10)
  const steps = Math.round(size / step)
  return Math.sign(value) * step * (steps - size / step === 0.5 ? steps - (steps % 2) : steps)
}

/** The least double above `value`. No float lies between the two either. */
function nextUp(value: number): number {
  if (value === 0) return Number.MIN_VALUE
  if (value === OPEN) return value
  const double = Float64Array.of(value)
  new BigInt64Array(double.buffer)[0] += value > 0 ? 1n : -1n
  return double[0]
}
