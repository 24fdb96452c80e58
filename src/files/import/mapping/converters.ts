import type { FieldMapping } from '../../../protocol/replies.js'
import { FileError } from '../source/file-error.js'
import { dateOfSerial, readDate } from '../values/dates.js'
import { kindOfText, readBoolean } from '../values/kinds.js'
import { asInteger, readNumber } from '../values/numbers.js'
import type { FieldProfile, Sighting } from './field-profile.js'
import type { Spelling } from './spelling.js'

/** Turns a value into JSON of its field's type. It gives `''` for a missing value, and undefined for a wrong one. */
export type Converter = (value: string | number) => string | undefined

export const INTEGER_TYPE = /^(long|unsigned_long|integer|short|byte)$/
const DECIMAL_TYPE = /^(double|(half_|scaled_)?float)$/

/** Undefined where text is to stay as it is. Throws if the field's values can be read in two ways. */
export function converterFor(
  file: string,
  field: FieldProfile,
  { type = '', format, ignore_malformed }: FieldMapping,
  spelling: Spelling,
): Converter | undefined {
  const orGap = (convert: Converter): Converter => {
    return (value) => {
      const json = convert(value)
      if (json !== undefined) return json
      const kind = kindOfText(String(value))
      if (kind === 'null') return ''
      return kind === 'placeholder' && ignore_malformed ? JSON.stringify(value) : undefined
    }
  }
  if (INTEGER_TYPE.test(type)) return orGap(integers(numbers(file, field, spelling)))
  if (DECIMAL_TYPE.test(type)) return orGap(numbers(file, field, spelling))
  if (type === 'boolean') return orGap(booleans)
  // A format of the user's own describes the values as they are.
  if (/^date(_nanos)?$/.test(type) && format === undefined) return orGap(dates(file, field, spelling))
  return undefined
}

export function numbers(file: string, field: FieldProfile, spelling: Spelling): Converter {
  const mark = spelling.markOf(field)
  if (mark) return (value) => (typeof value === 'number' ? String(value) : readNumber(value, mark))
  const { example, line } = (field.firstOf('unclear point', 'unclear comma') ??
    field.firstOf('decimal comma', 'thousands points')) as Sighting
  const problem = `"${example}" in "${field.path}" is ambiguous: the file does not show whether its decimal mark is a point or a comma.`
  throw new FileError(file, line, `${problem} Give --decimal point or --decimal comma.`)
}

function integers(readAnyNumber: Converter): Converter {
  return (value) => {
    const json = readAnyNumber(value)
    return json && asInteger(json)
  }
}

function booleans(value: string | number): string | undefined {
  const text = String(value)
  if (/^(1|yes|y|t)$/i.test(text)) return 'true'
  return /^(0|no|n|f)$/i.test(text) ? 'false' : readBoolean(text)?.toString()
}

function dates(file: string, field: FieldProfile, spelling: Spelling): Converter {
  const order = spelling.orderOf(field)
  if (!order) {
    const { example, line } = (field.firstOf('unclear date') ?? field.firstOf('month first')) as Sighting
    const problem = `the date "${example}" in "${field.path}" is ambiguous: the file does not show whether the day or the month comes first.`
    throw new FileError(file, line, `${problem} Give --date-order dmy or --date-order mdy.`)
  }
  return (value) => {
    const text = String(value)
    const iso = readDate(text, order) ?? dateOfDigits(text)
    // The server reads a year or a month alone, and milliseconds since 1970.
    if (iso === undefined) return /^(\d{4}(-\d\d)?|-?\d{11,})$/.test(text) ? JSON.stringify(value) : undefined
    return `"${iso}"`
  }
}

/** The server would take each of these for milliseconds. */
function dateOfDigits(text: string): string | undefined {
  if (/^\d{5}([.,]\d+)?$/.test(text)) return dateOfSerial(Number(text.replace(',', '.')))
  if (/^\d{8}$/.test(text)) return readDate(text.replace(/(....)(..)/, '$1-$2-'), 'dmy')
  return /^\d{9,10}$/.test(text) ? new Date(Number(text) * 1000).toISOString() : undefined
}
