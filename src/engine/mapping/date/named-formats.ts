import type { Part } from './date-parts.js'
import { type Element, either, fraction, literal, number, optional, printedAs, sequence } from './elements.js'
import { offset, zoneId } from './zone-elements.js'

let formats: Map<string, Element> | undefined

/** One of Elasticsearch's built-in formats, but for the two that count from the epoch. */
export function namedFormat(name: string): Element | undefined {
  formats ??= buildFormats()
  return formats.get(name)
}

function buildFormats(): Map<string, Element> {
  const strict = extendedFormats(true)
  const lenient = extendedFormats(false)
  const all = new Map(Object.entries(basicFormats()))
  for (const [name, format] of Object.entries(strict)) {
    all.set(`strict_${name}`, format)
    all.set(name, printedAs(lenient[name], format))
  }
  const fullTime = sequence(strict.hour_minute_second, optional(anyFraction(9)), optional(zone()))
  all.set('strict_date_optional_time_nanos', sequence(strict.year_month_day, optional('T', fullTime)))
  all.set(
    'date_time_no_millis',
    printedAs(lenient.date_time_no_millis, sequence(strict.date_hour_minute_second, zoneId)),
  )
  all.set(
    'strict_date_time',
    printedAs(strict.date_time, sequence(strict.date_hour_minute_second, anyFraction(9), zone())),
  )
  all.set('iso8601', strict.date_optional_time)
  return all
}

const millis = () => sequence('.', fraction(1, 9, 3))
const anyFraction = (mostPrinted = 3) => sequence(either(literal('.'), literal(',')), fraction(1, 9, 3, mostPrinted))
const zone = () => printedAs(either(zoneId, offset('+HHmm', 'Z')), offset('+HH:MM', 'Z'))

/** The formats that come in two kinds: strict, and with any number of leading zeros left out. */
function extendedFormats(strict: boolean): Record<string, Element> {
  const digits = (part: Part, width: number) => number(part, strict ? width : 1, width)
  const yearOf = (part: Part, most: number) =>
    strict ? number(part, 4, most, 'whenLong') : number(part, 1, 9, 'whenNegative')
  const [month, day, hour, minute, second, week] = (['month', 'day', 'hour', 'minute', 'second', 'week'] as const).map(
    (part) => digits(part, 2),
  )
  const year = yearOf('year', 4)
  const partialDate = sequence(yearOf('year', 4), optional('-', month, optional('-', day)))
  const fullDate = sequence(yearOf('year', 10), '-', month, '-', day)
  const date = strict ? fullDate : partialDate
  const ordinalDate = sequence(number('year', 4, strict ? 4 : 10, 'whenLong'), '-', digits('dayOfYear', 3))
  const weekYearWeek = sequence(yearOf('weekYear', 10), '-W', week)

  const isoWeekDate = sequence(number('weekYear', 4, 10, 'whenLong'), '-W', week, '-', number('weekday', 1))
  const basicWeekDate = sequence(yearOf('weekYear', 4), 'W', week, number('weekday', 1))
  const hourMinute = sequence(hour, ':', minute)
  const clock = sequence(hourMinute, ':', second)
  const basicClock = sequence(hour, minute, second)

  const afterHour = sequence(':', minute, optional(':', second, optional(anyFraction())))
  const partialTime = strict
    ? sequence(hour, optional(afterHour), optional(zone()))
    : sequence(hour, optional(afterHour, optional(zone())))
  const basicZone = () => printedAs(zone(), offset('+HHmm', 'Z'))
  const time = sequence(clock, millis(), zone())
  const timeNoMillis = sequence(clock, zone())
  const looseTime = strict ? sequence(clock, optional(millis())) : sequence(hourMinute, optional(':', second, millis()))
  const threeDigitMillis = sequence('.', fraction(1, 3, 3))
  return {
    date_optional_time: sequence(partialDate, optional('T', optional(partialTime))),
    date,
    date_hour: sequence(date, 'T', hour),
    date_hour_minute: sequence(date, 'T', hourMinute),
    date_hour_minute_second: sequence(partialDate, 'T', clock),
    date_hour_minute_second_fraction: sequence(partialDate, 'T', clock, millis()),
    date_hour_minute_second_millis: sequence(partialDate, 'T', clock, strict ? millis() : threeDigitMillis),
    date_time: sequence(partialDate, 'T', looseTime, zone()),
    date_time_no_millis: strict
      ? sequence(partialDate, 'T', timeNoMillis)
      : sequence(partialDate, 'T', hourMinute, optional(':', second), optional(zone())),
    hour,
    hour_minute: hourMinute,
    hour_minute_second: clock,
    hour_minute_second_fraction: sequence(clock, millis()),
    hour_minute_second_millis: sequence(clock, strict ? millis() : threeDigitMillis),
    ordinal_date: ordinalDate,
    ordinal_date_time: sequence(ordinalDate, 'T', hourMinute, optional(':', second, millis()), zone()),
    ordinal_date_time_no_millis: sequence(ordinalDate, 'T', timeNoMillis),
    time,
    time_no_millis: timeNoMillis,
    t_time: sequence('T', time),
    t_time_no_millis: sequence('T', timeNoMillis),
    week_date: isoWeekDate,
    week_date_time: sequence(isoWeekDate, 'T', time),
    week_date_time_no_millis: sequence(isoWeekDate, 'T', timeNoMillis),
    weekyear: yearOf('weekYear', 10),
    weekyear_week: weekYearWeek,
    weekyear_week_day: sequence(weekYearWeek, '-', number('weekday', 1)),
    year,
    year_month: sequence(year, '-', month),
    year_month_day: strict ? partialDate : fullDate,
    basic_week_date: basicWeekDate,
    basic_week_date_time: sequence(basicWeekDate, 'T', basicClock, millis(), basicZone()),
    basic_week_date_time_no_millis: sequence(basicWeekDate, 'T', basicClock, basicZone()),
  }
}

function basicFormats(): Record<string, Element> {
  const year = number('year', 4, 4, 'whenNegative')
  const date = sequence(year, number('month', 2), number('day', 2))
  const looseDate = sequence(number('year', 1, 4, 'whenNegative'), number('month', 1, 2), number('day', 1, 2))
  const ordinalDate = sequence(number('year', 4, 10, 'whenLong', 3), number('dayOfYear', 3))
  const clock = sequence(number('hour', 2), number('minute', 2), number('second', 2))
  const time = sequence(clock, millis(), zone())
  const timeNoMillis = sequence(clock, zone())
  return {
    basic_date: printedAs(looseDate, date),
    basic_date_time: sequence(date, 'T', time),
    basic_date_time_no_millis: sequence(date, 'T', timeNoMillis),
    basic_ordinal_date: ordinalDate,
    basic_ordinal_date_time: sequence(ordinalDate, 'T', time),
    basic_ordinal_date_time_no_millis: sequence(ordinalDate, 'T', timeNoMillis),
    basic_time: time,
    basic_time_no_millis: timeNoMillis,
    basic_t_time: sequence('T', time),
    basic_t_time_no_millis: sequence('T', timeNoMillis),
  }
}
