/**
 * What a value is, where there is one way to read it. `code` is digits that are not a quantity, such as `007`. The
 * `local` kinds are spelt in a way that depends on the country, and so stay text.
 */
export type Kind =
  | 'integer'
  | 'decimal'
  | 'boolean'
  | 'date'
  | 'code'
  | 'quoted decimal'
  | 'local number'
  | 'local date'
  | 'text'
  | 'object'

const INTEGER = /^(0|-?[1-9]\d*)$/
const DECIMAL = /^-?(0|[1-9]\d*)(\.\d+(e[+-]?\d+)?|e[+-]\d+)$/i
const ISO_DATE =
  /^(\d{4})-(\d\d)-(\d\d)(T([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?(Z|[+-](0\d|1[0-7]):?[0-5]\d)?)?$/
const LOCAL_DATE =
  /^(\d{1,4}([./-] ?)\d{1,2}\2\d{1,4}|\d{1,2}\.?[ -]\p{L}{3,9}\.?[ -]\d{2,4}|\p{L}{3,9}\.? \d{1,2},? \d{4}|\d{4}年\d+月\d+日)([ T,]+\d+[:.]\d.*)?$/u
const LOCAL_NUMBER = /^[-+−(]?\p{Sc}?\s?[-−]?[.,]?\d[\d.,'’\s]*(\p{Sc}|%|-|\))?$/u
const LONGEST_NON_TEXT = 40
const LONG_LIMIT = 2n ** 63n

export function kindOfText(text: string): Kind {
  if (text.length > LONGEST_NON_TEXT) return 'text'
  if (INTEGER.test(text)) return text.length < 19 || fitsLong(BigInt(text)) ? 'integer' : 'code'
  if (DECIMAL.test(text)) return fitsDouble(text) ? 'decimal' : 'code'
  if (/^(true|false)$/i.test(text)) return 'boolean'
  if (!/\d/.test(text)) return 'text'
  if (/^\+?\d+$/.test(text)) return 'code'
  if (isIsoDate(text)) return 'date'
  if (LOCAL_DATE.test(text)) return 'local date'
  return LOCAL_NUMBER.test(text) ? 'local number' : 'text'
}

export function fitsLong(value: bigint): boolean {
  return value >= -LONG_LIMIT && value < LONG_LIMIT
}

/** A double holds 15 digits of anything, and up to 17 of what was a double before it was printed. */
function fitsDouble(text: string): boolean {
  const digitsOf = (spelt: string): string => spelt.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '')
  const digits = digitsOf(text)
  const value = Number(text)
  if (!Number.isFinite(value) || (value === 0 && digits !== '')) return false
  return digits.length <= 15 || digits === digitsOf(String(value)) || digits === digitsOf(value.toPrecision(17))
}

function isIsoDate(text: string): boolean {
  const [, year, month, day] = ISO_DATE.exec(text)?.map(Number) ?? []
  if (year === undefined) return false
  const date = new Date(Date.UTC(year, month - 1, day))
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day
}
