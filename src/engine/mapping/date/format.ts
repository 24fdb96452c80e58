import { EngineError, illegalArgument } from '../../errors.js'
import { ENGLISH_WEEKS, ISO_WEEKS, SECOND, type WeekRules } from './calendar.js'
import { type DateParts, momentOf, resolveLocal } from './date-parts.js'
import type { Element } from './elements.js'
import { compilePattern } from './java-pattern.js'
import { namedFormat } from './named-formats.js'
import { TimeZone } from './zone.js'

export const DEFAULT_DATE_FORMAT = 'strict_date_optional_time||epoch_millis'

const MAX_CACHED_FORMATS = 1000
const LAST_NANO = 999_999
const EPOCH = /^(-?)(\d{1,19})(?:\.(\d{0,9}))?$/
const ISO_FORMATS = ['strict_date_optional_time', 'strict_date_optional_time_nanos', 'date_optional_time', 'iso8601']

export interface ParseOptions {
  /** For a text that names no zone or offset of its own. Defaults to UTC. */
  readonly zone?: TimeZone
  /** Fills in a missing hour, minute, second or fraction with its last value. */
  readonly roundUp?: boolean
}

/** One of the formats between `||`. */
interface Alternative {
  /** NaN when the text does not fit. */
  parse(text: string, zone: TimeZone, roundUp: boolean): number
  /** For a text that fits. */
  nanosPastMilli(text: string, roundUp: boolean): number
  print(millis: number, zone: TimeZone, nanos: number): string
}

/** A mapping's or a request's `format`. The first alternative that fits reads a date, and the very first prints it. */
export class DateFormat {
  private static readonly known = new Map<string, DateFormat>()
  /** Whether a full ISO 8601 date is sure to be read as one. */
  readonly readsIso: boolean
  /** Whether a whole number of ten digits or more is sure to be read as epoch milliseconds. */
  readonly readsMillis: boolean
  private readonly alternatives: readonly Alternative[]

  private constructor(readonly pattern: string) {
    // A leading 8 once asked Elasticsearch 6 for Java's patterns.
    const names = pattern.replace(/^8/, '').split('||')
    this.alternatives = names.map(compileAlternative)
    this.readsIso = ISO_FORMATS.includes(names[0])
    this.readsMillis = names.find((name) => !name.startsWith('strict_date_optional_time')) === 'epoch_millis'
  }

  static of(pattern: string): DateFormat {
    let format = DateFormat.known.get(pattern)
    if (!format) {
      if (pattern === '') throw illegalArgument('No date pattern provided')
      format = new DateFormat(pattern)
      if (DateFormat.known.size === MAX_CACHED_FORMATS) DateFormat.known.clear()
      DateFormat.known.set(pattern, format)
    }
    return format
  }

  /** Returns epoch milliseconds. */
  parse(text: string, options?: ParseOptions): number {
    const millis = this.tryParse(text, options)
    if (millis !== undefined) return millis
    if (text === '') throw illegalArgument('cannot parse empty datetime')
    const cause = new EngineError('date_time_parse_exception', 'Failed to parse with all enclosed parsers')
    const reason = `failed to parse date field [${text}] with format [${this.pattern}]`
    throw new EngineError('illegal_argument_exception', reason, { cause })
  }

  tryParse(text: string, options?: ParseOptions): number | undefined {
    for (const alternative of this.alternatives) {
      const millis = alternative.parse(text, options?.zone ?? TimeZone.UTC, options?.roundUp ?? false)
      if (Math.abs(millis) <= 2 ** 63) return millis
    }
    return undefined
  }

  /** What `parse` cuts off. */
  nanosPastMilli(text: string, roundUp = false): number {
    const fitting = this.alternatives.find(
      (alternative) => !Number.isNaN(alternative.parse(text, TimeZone.UTC, roundUp)),
    )
    return fitting?.nanosPastMilli(text, roundUp) ?? 0
  }

  print(millis: number, zone = TimeZone.UTC, nanosPastMilli = 0): string {
    return this.alternatives[0].print(millis, zone, nanosPastMilli)
  }
}

function compileAlternative(name: string): Alternative {
  if (name.trim() === '') throw illegalArgument('Cannot have empty element in multi date format pattern')
  if (name === 'epoch_millis') return epochAlternative(0)
  if (name === 'epoch_second') return epochAlternative(3)
  const named = namedFormat(name)
  if (named) return calendarAlternative(named, ISO_WEEKS)
  try {
    return calendarAlternative(compilePattern(name), ENGLISH_WEEKS)
  } catch (cause) {
    if (!(cause instanceof EngineError)) throw cause
    throw new EngineError('illegal_argument_exception', `Invalid format: [${name}]: ${cause.message}`, { cause })
  }
}

function calendarAlternative(element: Element, weeks: WeekRules): Alternative {
  return {
    parse(text, zone, roundUp) {
      const parts: DateParts = {}
      if (text === '' || element.parse(text, 0, parts) !== text.length) return Number.NaN
      const local = resolveLocal(parts, weeks, roundUp)
      return Number.isNaN(local) ? local : (parts.zone ?? zone).toInstant(local)
    },
    nanosPastMilli(text, roundUp) {
      const parts: DateParts = {}
      element.parse(text, 0, parts)
      return (parts.nano ?? (roundUp ? LAST_NANO : 0)) % (LAST_NANO + 1)
    },
    print: (millis, zone, nanos) => element.print(momentOf(millis, zone, weeks, nanos)),
  }
}

/** `milliDigits` is how many digits after the point are still whole milliseconds. */
function epochAlternative(milliDigits: 0 | 3): Alternative {
  return {
    parse(text, _zone, roundUp) {
      const [, sign, whole, decimals = ''] = EPOCH.exec(text) ?? []
      if (whole === undefined || decimals.length > milliDigits + 6) return Number.NaN
      const size = Number(whole + decimals.slice(0, milliDigits).padEnd(milliDigits, '0'))
      const belowMilli = Number(decimals.slice(milliDigits)) > 0 ? 1 : 0
      const millis = sign ? 0 - size - belowMilli : size
      return roundUp && decimals === '' ? millis + 10 ** milliDigits - 1 : millis
    },
    nanosPastMilli(text, roundUp) {
      const [, decimals = ''] = text.split('.')
      return roundUp && decimals === '' ? LAST_NANO : Number(decimals.slice(milliDigits).padEnd(6, '0'))
    },
    print(millis, _zone, nanos) {
      const pastMilli = String(nanos).padStart(6, '0')
      if (milliDigits === 0) return `${BigInt(Math.floor(millis))}${nanos === 0 ? '' : `.${pastMilli}`}`
      const size = Math.abs(millis)
      const decimals = `.${String(size % SECOND).padStart(3, '0')}${pastMilli}`.replace(/\.?0*$/, '')
      return `${millis < 0 ? '-' : ''}${Math.floor(size / SECOND)}${decimals}`
    },
  }
}
