import { DAY, ENGLISH_WEEKS } from '../../mapping/date/calendar.js'
import { type DateParts, momentOf, resolveLocal } from '../../mapping/date/date-parts.js'
import { compilePattern } from '../../mapping/date/java-pattern.js'
import { TimeZone } from '../../mapping/date/zone.js'
import { spendOnItems } from '../runtime/budget.js'
import { DateTime, type DateTimeClass, NANOS_PER_MILLI } from '../runtime/date-time.js'
import { javaError } from '../runtime/failure.js'
import { JavaObject } from '../runtime/value.js'

const ISO =
  /^([+-]?\d{4,9})-(\d\d)-(\d\d)(?:T(\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?(?:(Z|[+-]\d\d(?::\d\d){0,2})(?:\[([^\]]+)\])?)?)?$/i

/** What a text says. With an offset, `region` only says on which clocks to show the moment. */
type Parsed = DateParts & { region?: TimeZone }

/** A `DateTimeFormatter`. */
export class Formatter extends JavaObject {
  readonly className = 'DateTimeFormatter'

  constructor(
    private readonly write: (moment: DateTime) => string,
    private readonly read: (text: string) => Parsed | undefined,
    private readonly zone?: TimeZone,
  ) {
    super()
  }

  static ofPattern(pattern: string): Formatter {
    spendOnItems(pattern.length)
    const element = compilePattern(pattern)
    const write = ({ millis, zone, className }: DateTime): string => {
      if (className === 'Instant') throw javaError('unsupported_temporal_type_exception', 'An Instant needs [withZone]')
      return element.print(momentOf(millis, zone, ENGLISH_WEEKS))
    }
    return new Formatter(write, (text) => {
      const parts: DateParts = {}
      return element.parse(text, 0, parts) === text.length ? parts : undefined
    })
  }

  withZone(zone: TimeZone): Formatter {
    return new Formatter(this.write, this.read, zone)
  }

  format(moment: DateTime): string {
    const moves = this.zone && !moment.className.startsWith('Local')
    return this.write(moves ? new DateTime('ZonedDateTime', moment.millis, this.zone, moment.nanos) : moment)
  }

  parse(className: DateTimeClass, text: string): DateTime {
    const parts = this.read(text)
    const local = parts ? resolveLocal(parts, ENGLISH_WEEKS, false) : Number.NaN
    const zone = className.startsWith('Local') ? TimeZone.UTC : (parts?.zone ?? this.zone)
    const hasTime = parts && (parts.hour ?? parts.clockHour ?? parts.hourOfHalf ?? parts.clockHourOfHalf) !== undefined
    if (!parts || !zone || Number.isNaN(local) || (!hasTime && className !== 'LocalDate'))
      throw javaError('date_time_parse_exception', `Text '${text.slice(0, 64)}' could not be parsed as a ${className}`)
    const shownIn = className === 'ZonedDateTime' ? (parts.region ?? zone) : TimeZone.UTC
    const moment = new DateTime(className, zone.toInstant(local), shownIn, (parts.nano ?? 0) % NANOS_PER_MILLI)
    return className === 'LocalDate' ? new DateTime(className, moment.epochDay * DAY) : moment
  }
}

/** @param needs Which of a time and an offset the text must have. It may have no more than those. */
function isoReader(...needs: ('time' | 'offset')[]): (text: string) => Parsed | undefined {
  return (text) => {
    const [, year, month, day, hour, minute, second = '0', fraction = '', offset, region] = ISO.exec(text) ?? []
    if (!year || needs.includes('time') !== (hour !== undefined) || needs.includes('offset') !== (offset !== undefined))
      return undefined
    const date = { year: Number(year), month: Number(month), day: Number(day) }
    if (hour === undefined) return date
    const time = {
      hour: Number(hour),
      minute: Number(minute),
      second: Number(second),
      nano: Number(fraction.padEnd(9, '0')),
    }
    const zoneOf = (id: string | undefined): TimeZone | undefined => (id ? TimeZone.of(id) : undefined)
    return { ...date, ...time, zone: zoneOf(offset?.toUpperCase()), region: zoneOf(region) }
  }
}

const localText = (moment: DateTime): string =>
  moment.clockText() + `.${String(moment.nanoOfSecond).padStart(9, '0')}`.replace(/\.?0*$/, '')
const offsetText = (moment: DateTime): string =>
  localText(moment) + (moment.className === 'LocalDateTime' ? '' : moment.offsetText())
const zonedText = (moment: DateTime): string => offsetText(moment) + moment.regionText()
const readZoned = isoReader('time', 'offset')

export const ISO_FORMATTERS = {
  ISO_LOCAL_DATE: new Formatter((moment) => moment.clockText().split('T')[0], isoReader()),
  ISO_LOCAL_DATE_TIME: new Formatter(localText, isoReader('time')),
  ISO_OFFSET_DATE_TIME: new Formatter(offsetText, readZoned),
  ISO_ZONED_DATE_TIME: new Formatter(zonedText, readZoned),
  ISO_DATE_TIME: new Formatter(zonedText, (text) => readZoned(text) ?? isoReader('time')(text)),
  ISO_INSTANT: new Formatter(
    ({ millis, nanos }) => new DateTime('Instant', millis, TimeZone.UTC, nanos).text(),
    readZoned,
  ),
}
