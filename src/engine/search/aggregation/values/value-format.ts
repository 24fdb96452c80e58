import { EngineError, illegalArgument } from '../../../errors.js'
import type { Numeric } from '../../../json/value.js'
import type { DateFormat } from '../../../mapping/date/format.js'
import { parseDateMath } from '../../../mapping/date/math.js'
import type { TimeZone } from '../../../mapping/date/zone.js'
import { DecimalFormat } from './decimal-format.js'

/** How the numbers of a column are shown in a reply, and read from a request. */
export interface ValueFormat {
  /** `undefined` for plain numbers, which get no `_as_string` twin. */
  print(value: Numeric): string | undefined
  parse(text: string): number
}

const DECIMAL = /^\s*[+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|Infinity)\s*$/

export const PLAIN_FORMAT: ValueFormat = {
  print: () => undefined,
  parse(text) {
    if (DECIMAL.test(text)) return Number(text)
    throw new EngineError('number_format_exception', `For input string: "${text}"`)
  },
}

export const BOOLEAN_FORMAT: ValueFormat = {
  print: (value) => String(value !== 0),
  parse(text) {
    if (text === 'true' || text === '1') return 1
    if (text === 'false' || text === '0') return 0
    throw illegalArgument(`Cannot parse boolean [${text}], expected either [true] or [false]`)
  },
}

/** The `format` option on numbers. */
export function numberFormat(pattern: string | undefined): ValueFormat {
  if (pattern === undefined) return PLAIN_FORMAT
  const format = new DecimalFormat(pattern)
  return {
    print: (value) => format.print(value),
    parse(text) {
      const value = format.parse(text)
      if (Number.isNaN(value)) throw illegalArgument(`Cannot parse the value [${text}] using the pattern [${pattern}]`)
      return value
    },
  }
}

export function dateFormat(format: DateFormat, zone: TimeZone | undefined, now: number): ValueFormat {
  return {
    print: (value) => format.print(Math.trunc(Number(value)) || 0, zone),
    parse: (text) => parseDateMath(text, { format, zone, now }),
  }
}

/** In `stats` and in the bounds of a range, Elasticsearch shows a boolean as itself and not as a string. */
export function printLiteral(format: ValueFormat, value: Numeric): string | boolean | undefined {
  return format === BOOLEAN_FORMAT ? value !== 0 : format.print(value)
}
