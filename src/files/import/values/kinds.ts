import { dependsOnOrder, isIsoDate, readDate } from './dates.js'
import { fitsDouble, fitsLong, PLAIN_DECIMAL, PLAIN_INTEGER, readNumber } from './numbers.js'

/** Each kind says what a value is, and what it shows of the way that its file is spelt. */
export const NUMBER_KINDS = [
  'integer', // 1234
  'decimal', // a number of JSON's or a workbook's own
  'dressed integer', // $12, (12), 1'234
  'spaced integer', // 123 456 789
  'decimal point', // 1,234.5
  'decimal comma', // 1.234,5
  'thousands commas', // 1,234,567
  'thousands points', // 1.234.567
  'unclear point', // 1.234
  'unclear comma', // 1,234
] as const

export const DATE_KINDS = [
  'iso date',
  'spelt date', // 5 March 2024, 2024/03/05
  'day first', // 25/03/2024
  'month first', // 03/25/2024
  'dotted date', // 05.03.2024
  'unclear date', // 05/03/2024
] as const

export type Kind =
  | (typeof NUMBER_KINDS)[number]
  | (typeof DATE_KINDS)[number]
  | 'boolean'
  | 'code' // digits that a number would change: 007
  | 'null' // what programs write for no value
  | 'placeholder' // what people and spreadsheets write in place of a number
  | 'measure' // 12 kg
  | 'text'
  | 'object'

const LONGEST_NON_TEXT = 48
const NULL = /^(NULL|null|NA|NaN|nan|NaT|None|<NA>|0000-00-00( 00:00:00)?)$/
const PLACEHOLDER = /^(n\/a|n\.a\.|na|[-–—?.]*|-?inf(inity)?|#(n\/a|nv|[\p{L}/0]+[!?]))$/iu
const BOOLEAN = /^(?:(true|wahr|vrai|verdadero|verdadeiro)|false|falsch|faux|falso)$/i
const UNCLEAR_POINT = /^-?[1-9]\d{0,2}\.\d{3}$/
const IP_ADDRESS = /^((25[0-5]|2[0-4]\d|1?\d?\d)(\.|$)){4}$/
const MEASURE = /^-?[\d.,]+\s[\p{L}°/²³]{1,4}$/u

export function kindOfText(text: string): Kind {
  if (text.length > LONGEST_NON_TEXT) return 'text'
  if (PLAIN_INTEGER.test(text)) return fitsLong(text) ? 'integer' : 'code'
  if (text.length < 16 && PLAIN_DECIMAL.test(text)) return UNCLEAR_POINT.test(text) ? 'unclear point' : 'decimal point'
  if (isIsoDate(text)) return 'iso date'
  if (BOOLEAN.test(text)) return 'boolean'
  if (NULL.test(text)) return 'null'
  if (PLACEHOLDER.test(text)) return 'placeholder'
  if (!/[\d０-９]/.test(text) || IP_ADDRESS.test(text)) return 'text'
  const kind = kindOfNumber(text) ?? kindOfDate(text)
  if (kind) return kind
  if (/^\+?\d+$/.test(text)) return 'code'
  return MEASURE.test(text) ? 'measure' : 'text'
}

/** As spreadsheets spell them in several languages. */
export function readBoolean(text: string): boolean | undefined {
  const match = BOOLEAN.exec(text)
  return match ? match[1] !== undefined : undefined
}

function kindOfNumber(text: string): Kind | undefined {
  const [byPoint, byComma] = [readNumber(text, '.'), readNumber(text, ',')]
  const json = byPoint ?? byComma
  if (json === undefined) return undefined
  const isWhole = PLAIN_INTEGER.test(json)
  if (!(isWhole ? fitsLong(json) : fitsDouble(json))) return 'code'
  if (byComma === undefined) return isWhole ? 'thousands commas' : 'decimal point'
  if (byPoint === undefined) return isWhole ? 'thousands points' : 'decimal comma'
  if (byPoint !== byComma) return isWhole ? 'unclear comma' : 'unclear point'
  if (!isWhole) return 'decimal'
  return /^\d{3}( \d{3}){2,}$/.test(text) ? 'spaced integer' : 'dressed integer'
}

function kindOfDate(text: string): Kind | undefined {
  const dayFirst = readDate(text, 'dmy')
  if (!dependsOnOrder(text)) return dayFirst === undefined ? undefined : 'spelt date'
  const monthFirst = readDate(text, 'mdy')
  if (dayFirst === monthFirst) return dayFirst === undefined ? undefined : 'spelt date'
  if (dayFirst === undefined) return 'month first'
  if (monthFirst === undefined) return 'day first'
  return /^\d+\./.test(text) ? 'dotted date' : 'unclear date'
}
