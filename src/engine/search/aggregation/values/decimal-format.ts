import { illegalArgument } from '../../../errors.js'
import type { Numeric } from '../../../json/value.js'

/** Text before the digits, the whole part, the fraction, the exponent, and text after them. Quotes protect text. */
const SUBPATTERN = /^((?:'[^']*'|[^'#0,.;])*)([#,]*[0,]*)(\.0*#*)?(?:E(0+))?((?:'[^']*'|[^'#0,.;])*)(?:;(.*))?$/s

/** A number's significant digits, and how many of them lie before the point. Zero has none. */
interface Digits {
  readonly digits: string
  readonly point: number
}

/** Java's `DecimalFormat` patterns, such as `#,##0.00`, which is what `format` means on a number. */
export class DecimalFormat {
  private readonly positive: readonly [prefix: string, suffix: string]
  private readonly negative: readonly [prefix: string, suffix: string]
  private readonly multiplier: number
  private readonly minWhole: number
  private readonly maxWhole: number
  private readonly minFraction: number
  private readonly maxFraction: number
  private readonly groupSize: number
  private readonly alwaysShowsPoint: boolean
  private readonly exponentDigits: number

  constructor(pattern: string) {
    const [, prefix, whole, fraction = '', exponent = '', suffix, second] = split(pattern)
    const negative = second ? split(second) : undefined
    this.positive = [unquote(prefix), unquote(suffix)]
    const [before, after] = negative ? [unquote(negative[1]), unquote(negative[5])] : this.positive
    const isDistinct = before !== this.positive[0] || after !== this.positive[1]
    this.negative = isDistinct ? [before, after] : [`-${before}`, after]
    this.multiplier = multiplierOf(prefix + suffix)

    const zeros = (text: string) => text.split('0').length - 1
    // With a point and no zero at all, Java takes the digit next to the point for one.
    const impliesZero = fraction !== '' && zeros(whole + fraction) === 0
    this.maxWhole = whole.replaceAll(',', '').length
    this.minWhole = impliesZero && this.maxWhole > 0 ? 1 : zeros(whole)
    this.minFraction = impliesZero && this.maxWhole === 0 ? 1 : zeros(fraction)
    this.maxFraction = pattern === '' ? Infinity : Math.max(0, fraction.length - 1)
    this.groupSize = whole.includes(',') ? whole.length - whole.lastIndexOf(',') - 1 : 0
    this.alwaysShowsPoint = fraction === '.'
    this.exponentDigits = exponent.length
  }

  print(value: Numeric): string {
    if (Number.isNaN(value)) return 'NaN'
    const [prefix, suffix] = value < 0 || Object.is(value, -0) ? this.negative : this.positive
    const scaled = typeof value === 'bigint' ? value * BigInt(this.multiplier) : value * this.multiplier
    const size = scaled < 0 ? -scaled : scaled
    if (size === Infinity) return `${prefix}∞${suffix}`
    return prefix + (this.exponentDigits > 0 ? this.scientific(size) : this.plain(size)) + suffix
  }

  /** NaN when the text does not begin as `print` would have begun it. */
  parse(text: string): number {
    const isNegative = text.startsWith(this.negative[0]) && text.endsWith(this.negative[1])
    const [prefix] = isNegative ? this.negative : this.positive
    const size = text.startsWith(prefix) ? Number.parseFloat(text.slice(prefix.length).replaceAll(',', '')) : Number.NaN
    return (isNegative ? -size : size) / this.multiplier
  }

  private plain(size: Numeric): string {
    const { digits, point } = round(size, toDigits(size).point + this.maxFraction)
    const whole = digits.slice(0, Math.max(0, point)).padEnd(point, '0').padStart(this.minWhole, '0')
    const fraction = point < 0 ? '0'.repeat(-point) + digits : digits.slice(point)
    const grouped =
      this.groupSize > 0 ? whole.replace(new RegExp(`\\B(?=(\\d{${this.groupSize}})+$)`, 'g'), ',') : whole
    return this.join(grouped, fraction.padEnd(this.minFraction, '0'))
  }

  private scientific(size: Numeric): string {
    const { minWhole, maxWhole } = this
    const { digits, point } = round(size, maxWhole + this.maxFraction)
    // Optional digits before the point make the exponent a multiple of their number, as engineers write it.
    const repeats = maxWhole > 1 && maxWhole > minWhole
    const exponent = repeats ? Math.floor((point - 1) / maxWhole) * maxWhole : point - minWhole
    const wholeCountOfZero = repeats ? 1 : minWhole
    const wholeCount = digits === '' ? wholeCountOfZero : point - exponent
    const shown = digits.padEnd(Math.max(minWhole + this.minFraction, wholeCount), '0')
    const power = digits === '' ? 0 : exponent
    const mantissa = this.join(shown.slice(0, wholeCount), shown.slice(wholeCount))
    return `${mantissa}E${power < 0 ? '-' : ''}${String(Math.abs(power)).padStart(this.exponentDigits, '0')}`
  }

  private join(whole: string, fraction: string): string {
    return fraction === '' ? (whole || '0') + (this.alwaysShowsPoint ? '.' : '') : `${whole}.${fraction}`
  }
}

function split(pattern: string): RegExpExecArray {
  const match = SUBPATTERN.exec(pattern)
  if (match && !match[2].endsWith(',')) return match
  throw illegalArgument(`Malformed number format [${pattern}]: write it like 0.00 or #,##0`)
}

function multiplierOf(affixes: string): number {
  const symbols = affixes.replace(/'[^']*'/g, '')
  if (symbols.includes('%')) return 100
  return symbols.includes('‰') ? 1000 : 1
}

function unquote(text: string): string {
  return text.replace(/'([^']*)'/g, (_, inside) => inside || "'")
}

/** The shortest digits that stand for the number, or with `exact`, those of its binary value. */
function toDigits(size: Numeric, exact = false): Digits {
  if (size === 0) return { digits: '', point: 0 }
  if (typeof size === 'bigint') return { digits: String(size).replace(/0+$/, ''), point: String(size).length }
  const [mantissa, exponent] = size.toExponential(exact ? 100 : undefined).split('e')
  return { digits: mantissa.replace('.', '').replace(/0+$/, ''), point: Number(exponent) + 1 }
}

/** Keeps `kept` digits. Only a binary value that lies exactly half way goes to the even neighbour. */
function round(size: Numeric, kept: number): Digits {
  const shortest = toDigits(size)
  if (shortest.digits.length <= kept) return shortest
  if (kept < 0) return toDigits(0)
  const { digits, point } = shortest.digits.slice(kept) === '5' ? toDigits(size, true) : shortest
  const head = BigInt(digits.slice(0, kept) || 0)
  const rest = digits.slice(kept)
  const rounded = rest > '5' || (rest === '5' && head % 2n === 1n) ? head + 1n : head
  if (rounded === 0n) return toDigits(0)
  return { digits: toDigits(rounded).digits, point: point + String(rounded).length - kept }
}
