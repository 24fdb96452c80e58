export type DecimalMark = '.' | ','

const UNIT = String.raw`(?:US|[ACR])?\p{Sc}|%|EUR|USD|GBP|CHF|kr\.?|zł|Kč|元|円`
const SPELT = new RegExp(
  String.raw`^(\(?)([-+]?)(?:(?:${UNIT}) ?)?(-?)([.,]?\d(?:[\d.,' ]*\d)?)([eE][+-]?\d+)? ?(?:${UNIT})?(-?)(\)?)$`,
  'u',
)
const ANY_UNIT = new RegExp(UNIT, 'u')
/** The whole part, plain or in groups (of two, in India), and then the fraction. */
const DIGITS: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^(0|[1-9]\d*|[1-9]\d{0,2}([,' ])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})?(?:\.(\d+))?$/,
  ',': /^(0|[1-9]\d*|[1-9]\d{0,2}([.' ])\d{3}(?:\2\d{3})*)?(?:,(\d+))?$/,
}
const LONG_LIMIT = 2n ** 63n

export const PLAIN_INTEGER = /^(0|-?[1-9]\d*)$/
export const PLAIN_DECIMAL = /^-?(0|[1-9]\d*)\.\d+$/

/** The number as JSON spells it, with the same digits: it never passes through a double. */
export function readNumber(text: string, mark: DecimalMark): string | undefined {
  if (PLAIN_INTEGER.test(text) || (mark === '.' && PLAIN_DECIMAL.test(text))) return text
  const [, open, sign, lateSign, body, exponent = '', lastSign, close] = SPELT.exec(inAscii(text)) ?? []
  if (body === undefined || open.length !== close.length) return undefined
  const signs = open + sign + lateSign + lastSign
  const [digits, whole = '0', , fraction] = DIGITS[mark].exec(body) ?? []
  if (digits === undefined || signs.length > 1) return undefined
  const isPhoneNumber = sign === '+' && fraction === undefined && whole.length > 6
  const isCode = fraction === undefined && /^e\d/i.test(exponent)
  if (isPhoneNumber || isCode) return undefined
  const minus = signs === '' || signs === '+' ? '' : '-'
  return `${minus}${whole.replace(/\D/g, '')}${fraction === undefined ? '' : `.${fraction}`}${exponent}`
}

/** The currency or per cent sign beside a number. */
export function unitOf(text: string): string | undefined {
  return ANY_UNIT.exec(text)?.[0]
}

/** Undefined if the number has a fraction. `12.0` and `1.2E+3` have none. */
export function asInteger(json: string): string | undefined {
  if (PLAIN_INTEGER.test(json)) return json
  const [, sign, whole, fraction = '', exponent = '0'] = /^(-?)(\d+)(?:\.(\d+))?(?:e([+-]?\d{1,2}))?$/i.exec(json) ?? []
  if (whole === undefined) return undefined
  const point = Math.max(0, whole.length + Number(exponent))
  const digits = (whole + fraction).padEnd(point, '0')
  return /[1-9]/.test(digits.slice(point)) ? undefined : String(BigInt(`${sign}0${digits.slice(0, point)}`))
}

export function fitsLong(integer: string): boolean {
  return integer.length < 19 || (BigInt(integer) >= -LONG_LIMIT && BigInt(integer) < LONG_LIMIT)
}

/** A double holds 15 digits of anything, and more of what was a double before it was printed. */
export function fitsDouble(json: string): boolean {
  const digitsOf = (spelt: string): string => spelt.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '')
  const digits = digitsOf(json)
  const value = Number(json)
  if (!Number.isFinite(value) || (value === 0 && digits !== '')) return false
  return digits.length <= 15 || digits === digitsOf(value.toPrecision(digits.length)) || digits === digitsOf(`${value}`)
}

function inAscii(text: string): string {
  if (!/\P{ASCII}/u.test(text)) return text
  return text
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[−–]/g, '-')
    .replace(/\s/g, ' ')
    .replaceAll('’', "'")
}
