import { illegalArgument } from '../../../errors.js'
import type { Options } from '../../../json/options.js'
import { parseTimeValue } from '../../../json/time-value.js'
import type { Json } from '../../../json/value.js'
import { DAY, HOUR, MINUTE, SECOND } from '../../../mapping/date/calendar.js'
import { type CalendarUnit, calendarRounding, fixedRounding, type Rounding } from '../../../mapping/date/rounding.js'
import type { TimeZone } from '../../../mapping/date/zone.js'
import { readOption } from '../options.js'

/** Each unit's short spelling, and the least that it lasts when the clocks do not change. */
const UNITS: Record<CalendarUnit, { readonly short: string; readonly millis: number }> = {
  second: { short: '1s', millis: SECOND },
  minute: { short: '1m', millis: MINUTE },
  hour: { short: '1h', millis: HOUR },
  day: { short: '1d', millis: DAY },
  week: { short: '1w', millis: 7 * DAY },
  month: { short: '1M', millis: 28 * DAY },
  quarter: { short: '1q', millis: 90 * DAY },
  year: { short: '1y', millis: 365 * DAY },
}

/** A date histogram's `calendar_interval` or `fixed_interval`, and its `offset`. */
export class DateInterval {
  readonly offset: number
  /** The least that a bucket lasts when the clocks do not change. */
  readonly shortestMs: number
  private readonly interval: CalendarUnit | number

  constructor(private readonly options: Options) {
    const unit = readOption(options, 'calendar_interval', readUnit)
    const length = readOption(options, 'fixed_interval', (json) => {
      if (unit) throw illegalArgument('Cannot use [fixed_interval] with [calendar_interval]')
      return Math.trunc(parseTimeValue(String(options.string('fixed_interval') ?? json), 'fixed_interval'))
    })
    this.interval = unit ?? length ?? 0
    this.shortestMs = unit ? UNITS[unit].millis : (length ?? 0)
    this.offset = readOption(options, 'offset', readOffset) ?? 0
  }

  rounding(zone: TimeZone | undefined, offset = this.offset): Rounding {
    const { interval } = this
    if (this.shortestMs <= 0)
      throw illegalArgument(`${this.options.owner} needs a [calendar_interval], or a [fixed_interval] above zero`)
    return typeof interval === 'number'
      ? fixedRounding(interval, zone, offset)
      : calendarRounding(interval, zone, offset)
  }
}

export function findUnit(json: Json): CalendarUnit | undefined {
  return (Object.keys(UNITS) as CalendarUnit[]).find((name) => json === name || json === UNITS[name].short)
}

function readUnit(json: Json): CalendarUnit {
  const unit = findUnit(json)
  if (unit) return unit
  throw illegalArgument(
    `A calendar interval is one of [${Object.keys(UNITS).join(', ')}]. For a multiple, use [fixed_interval].`,
  )
}

/** Milliseconds, or a time with a sign, such as `-6h`. */
function readOffset(json: Json): number {
  if (typeof json === 'number') return Math.trunc(json)
  if (typeof json !== 'string') throw illegalArgument('[offset] takes a time such as +6h')
  const size = Math.trunc(parseTimeValue(json.replace(/^[+-]/, ''), 'offset'))
  return json.startsWith('-') ? -size : size
}
