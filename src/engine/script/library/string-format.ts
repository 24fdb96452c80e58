import { unsupported } from '../../errors.js'
import { spendOnText } from '../runtime/budget.js'
import { javaError } from '../runtime/failure.js'
import { Char, classNameOf, Float, Int, textOf, type Value } from '../runtime/value.js'

const SPECIFIER = /%(?:(\d{1,9})\$)?([-+0, ]{0,5})([1-9]\d{0,8})?(?:\.(\d{1,9}))?(.?)/gs

/** Java's `String.format`, for `%s`, `%d`, `%f`, `%x`, `%b` and `%c`. */
export function formatString(template: string, values: readonly Value[]): string {
  let next = 0
  return template.replace(SPECIFIER, (whole, index, flags: string, width = '0', precision, conversion: string) => {
    if (conversion === '%' || conversion === 'n') return conversion === 'n' ? '\n' : '%'
    const value = values[index === undefined ? next++ : Number(index) - 1]
    if (value === undefined) throw javaError('missing_format_argument_exception', `Format specifier '${whole}'`)
    spendOnText(Number(width) + Number(precision ?? 0))
    const plain = convert(conversion, value, precision === undefined ? undefined : Number(precision))
    spendOnText(plain.length)
    const text = 'df'.includes(conversion) && value !== null ? decorate(plain, flags) : plain
    if (flags.includes('-')) return text.padEnd(Number(width))
    if (!flags.includes('0')) return text.padStart(Number(width))
    const sign = /^[-+ ]?/.exec(text)?.[0] ?? ''
    return sign + text.slice(sign.length).padStart(Number(width) - sign.length, '0')
  })
}

function convert(conversion: string, value: Value, precision: number | undefined): string {
  const lower = conversion.toLowerCase()
  if (!['s', 'b', 'c', 'd', 'x', 'f'].includes(lower)) throw unsupported(`[%${conversion}] in String.format`)
  if (conversion !== lower) return convert(lower, value, precision).toUpperCase()
  if (conversion === 'b') return String(value !== null && value !== false)
  if (conversion === 's' || value === null) return textOf(value).slice(0, precision)
  const isWhole = value instanceof Int || typeof value === 'bigint'
  if ((conversion === 'c' && value instanceof Char) || (conversion === 'd' && isWhole)) return textOf(value)
  if (conversion === 'x' && isWhole)
    return (value instanceof Int ? value.value >>> 0 : BigInt.asUintN(64, value)).toString(16)
  if (conversion === 'f' && (typeof value === 'number' || value instanceof Float))
    return fixedPoint(value instanceof Float ? value.value : value, precision ?? 6)
  throw javaError('illegal_format_conversion_exception', `${conversion} != ${classNameOf(value)}`)
}

/** Java rounds the shortest decimal spelling half up, so 1.005 gives 1.01 where `toFixed` gives 1.00. */
function fixedPoint(value: number, decimals: number): string {
  if (!Number.isFinite(value)) return String(value)
  const [mantissa, exponent] = Math.abs(value).toExponential().split('e')
  const digits = mantissa.replace('.', '')
  const kept = Number(exponent) + 1 + decimals
  const roundsUp = kept >= 0 && digits[kept] >= '5'
  const leading = BigInt(digits.slice(0, Math.max(0, kept))) + (roundsUp ? 1n : 0n)
  const scaled = (leading + '0'.repeat(Math.max(0, kept - digits.length))).padStart(decimals + 1, '0')
  const sign = value < 0 || Object.is(value, -0) ? '-' : ''
  return sign + (decimals === 0 ? scaled : `${scaled.slice(0, -decimals)}.${scaled.slice(-decimals)}`)
}

function decorate(number: string, flags: string): string {
  const grouped = flags.includes(',')
    ? number.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','))
    : number
  if (number.startsWith('-')) return grouped
  const sign = ['+', ' '].find((flag) => flags.includes(flag)) ?? ''
  return sign + grouped
}
