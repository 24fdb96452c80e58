import { DAY, daysInMonth, ENGLISH_WEEKS, isLeapYear, modulo, SECOND, weekday } from '../../mapping/date/calendar.js'
import { type DateParts, momentOf, PARTS, type Part, resolveLocal } from '../../mapping/date/date-parts.js'
import { TimeZone } from '../../mapping/date/zone.js'
import { DateTime, type DateTimeClass, NANOS_PER_MILLI } from '../runtime/date-time.js'
import { javaError } from '../runtime/failure.js'
import { textOf, type Value } from '../runtime/value.js'
import { Formatter, ISO_FORMATTERS } from './date-formatter.js'
import { between, type Duration, plus, UNITS, type Unit } from './durations.js'
import type { Classes, JavaClass, MethodTable } from './java-class.js'
import { Named } from './objects.js'

const constantsOf = (className: string, names: string): Named[] =>
  names.split(' ').map((name, ordinal) => new Named(className, name, ordinal))
const WEEKDAYS = constantsOf('DayOfWeek', 'MONDAY TUESDAY WEDNESDAY THURSDAY FRIDAY SATURDAY SUNDAY')
const MONTHS = constantsOf(
  'Month',
  'JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER',
)
const TEXT_STYLES = constantsOf('TextStyle', 'FULL SHORT')

/** The parts of a date by the name that their getter has, and by their `ChronoField`. */
const DATE_GETTERS = { Year: 'year', MonthValue: 'month', DayOfMonth: 'day', DayOfYear: 'dayOfYear' } as const
const TIME_GETTERS = { Hour: 'hour', Minute: 'minute', Second: 'second' } as const
const FIELDS = new Map<string, Part>([
  ['YEAR', 'year'],
  ['MONTH_OF_YEAR', 'month'],
  ['DAY_OF_MONTH', 'day'],
  ['DAY_OF_YEAR', 'dayOfYear'],
  ['DAY_OF_WEEK', 'weekday'],
  ['HOUR_OF_DAY', 'hour'],
  ['MINUTE_OF_HOUR', 'minute'],
  ['SECOND_OF_MINUTE', 'second'],
])

function partOf({ millis, zone }: DateTime, part: Part): number {
  return PARTS[part](momentOf(millis, zone, ENGLISH_WEEKS))
}

function localOf(parts: DateParts): number {
  const local = resolveLocal(parts, ENGLISH_WEEKS, false)
  if (Number.isNaN(local) || Object.values(parts).some((part) => Number(part) < 0 && part !== parts.year))
    throw javaError('date_time_exception', `Invalid date or time: ${Object.values(parts).join(' ')}`)
  return local
}

function withPart(moment: DateTime, part: Part, value: number): DateTime {
  const [hour, minute, second] = Object.values(TIME_GETTERS).map((name) => partOf(moment, name))
  const parts = { ...moment.date, hour, minute, second, nano: moment.nanoOfSecond, [part]: value }
  if (part !== 'day') parts.day = Math.min(parts.day, daysInMonth(parts.year, parts.month) ?? 1)
  return moment.withLocal(localOf(parts), parts.nano % NANOS_PER_MILLI)
}

function truncated(moment: DateTime, unit: Unit): DateTime {
  if (unit.months > 0 || unit === UNITS.WEEKS)
    throw javaError('unsupported_temporal_type_exception', 'Unit is too large to be used for truncation')
  const nanos = Number(unit.nanos)
  if (nanos < NANOS_PER_MILLI) return moment.withLocal(moment.local, moment.nanos - (moment.nanos % nanos))
  return moment.withLocal(moment.local - modulo(moment.local, nanos / NANOS_PER_MILLI), 0)
}

function getters(parts: Readonly<Record<string, Part>>): MethodTable {
  return Object.fromEntries(
    Object.entries(parts).map(([name, part]) => [`int get${name}()`, (moment: DateTime) => partOf(moment, part)]),
  )
}

function setters(parts: Readonly<Record<string, Part>>): MethodTable {
  return Object.fromEntries(
    Object.entries(parts).map(([name, part]) => [
      `def with${name}(int)`,
      (moment: DateTime, value: number) => withPart(moment, part, value),
    ]),
  )
}

/** `plusDays`, `minusDays` and their kin. */
function steps(...units: Unit[]): MethodTable {
  return Object.fromEntries(
    units.flatMap((unit) => [
      [`def plus${unit.name}(long)`, (moment: DateTime, count: bigint) => plus(moment, count, unit)],
      [`def minus${unit.name}(long)`, (moment: DateTime, count: bigint) => plus(moment, -count, unit)],
    ]),
  )
}

function parsers(className: DateTimeClass, iso: Formatter): MethodTable {
  return {
    [`${className} parse(CharSequence)`]: (text: Value) => iso.parse(className, textOf(text)),
    [`${className} parse(CharSequence, DateTimeFormatter)`]: (text: Value, formatter: Formatter) =>
      formatter.parse(className, textOf(text)),
  }
}

function enumClass(className: string, values: readonly Named[]): JavaClass {
  return {
    parents: ['Comparable'],
    methods: {
      'int getValue()': ({ ordinal }: Named) => ordinal + 1,
      'int ordinal()': ({ ordinal }: Named) => ordinal,
      'String name()': textOf,
      'String getDisplayName(TextStyle, Locale)': ({ name }: Named, style: Named, locale: Named) =>
        // The root locale has only the short names.
        name[0] + name.slice(1, style.name === 'SHORT' || locale.name === '' ? 3 : undefined).toLowerCase(),
    },
    constants: Object.fromEntries(values.map((value) => [`${className} ${value.name}`, value])),
  }
}

function zoneId(id: string): Named {
  const zone = TimeZone.find(id)
  if (!zone) throw javaError('date_time_exception', `Unknown time-zone ID: ${id.slice(0, 64)}`)
  return new Named('ZoneOffset', zone.id)
}

const zoneOf = ({ name }: Named): TimeZone => TimeZone.of(name)
const instant = (millis: number, nanos = 0): DateTime => new DateTime('Instant', millis, TimeZone.UTC, nanos)
const toInstant = ({ millis, nanos }: DateTime): DateTime => instant(millis, nanos)
const toLocal = ({ local, nanos }: DateTime): DateTime => new DateTime('LocalDateTime', local, TimeZone.UTC, nanos)
const toDate = (moment: DateTime): DateTime => new DateTime('LocalDate', moment.epochDay * DAY)
const epochSecond = ({ millis }: DateTime): number => Math.floor(millis / SECOND)
const epochMilli = ({ millis }: DateTime): number => millis
const sameInstant = ({ millis, nanos }: DateTime, zone: Named): DateTime =>
  new DateTime('ZonedDateTime', millis, zoneOf(zone), nanos)
const sameLocal = ({ local, nanos }: DateTime, zone: Named): DateTime =>
  new DateTime('ZonedDateTime', zoneOf(zone).toInstant(local), zoneOf(zone), nanos)

function localDateTime(year: number, month: number, day: number, hour = 0, minute = 0, second = 0, nano = 0): DateTime {
  const local = localOf({ year, month, day, hour, minute, second, nano })
  return new DateTime('LocalDateTime', local, TimeZone.UTC, nano % NANOS_PER_MILLI)
}

const TEMPORAL: MethodTable = {
  'boolean isBefore(Temporal)': (moment: DateTime, other: DateTime) => moment.compareTo(other) < 0,
  'boolean isAfter(Temporal)': (moment: DateTime, other: DateTime) => moment.compareTo(other) > 0,
  'boolean isEqual(Temporal)': (moment: DateTime, other: DateTime) => moment.compareTo(other) === 0,
  'def plus(long, ChronoUnit)': plus,
  'def minus(long, ChronoUnit)': (moment: DateTime, count: bigint, unit: Unit) => plus(moment, -count, unit),
  'def plus(Duration)': (moment: DateTime, { nanos }: Duration) => plus(moment, nanos, UNITS.NANOS),
  'def minus(Duration)': (moment: DateTime, { nanos }: Duration) => plus(moment, -nanos, UNITS.NANOS),
  'long until(Temporal, ChronoUnit)': (start: DateTime, end: DateTime, unit: Unit) => between(unit, start, end),
}

const CALENDAR: MethodTable = {
  ...getters(DATE_GETTERS),
  ...setters({ Year: 'year', Month: 'month', DayOfMonth: 'day' }),
  ...steps(UNITS.DAYS, UNITS.WEEKS, UNITS.MONTHS, UNITS.YEARS),
  'Month getMonth()': ({ date }: DateTime) => MONTHS[date.month - 1],
  'DayOfWeek getDayOfWeek()': (moment: DateTime) => WEEKDAYS[weekday(moment.epochDay) - 1],
  'int get(ChronoField)': (moment: DateTime, { name }: Named) => partOf(moment, FIELDS.get(name) as Part),
  'long getLong(ChronoField)': (moment: DateTime, { name }: Named) => partOf(moment, FIELDS.get(name) as Part),
  'String format(DateTimeFormatter)': (moment: DateTime, formatter: Formatter) => formatter.format(moment),
}

const CLOCK: MethodTable = {
  ...CALENDAR,
  ...getters(TIME_GETTERS),
  ...setters({ ...TIME_GETTERS, Nano: 'nano' }),
  ...steps(UNITS.NANOS, UNITS.SECONDS, UNITS.MINUTES, UNITS.HOURS),
  'int getNano()': (moment: DateTime) => moment.nanoOfSecond,
  'def truncatedTo(ChronoUnit)': truncated,
  'LocalDate toLocalDate()': toDate,
}

export const DATE_CLASSES: Classes = {
  Temporal: { parents: ['Comparable'], methods: TEMPORAL },
  ZonedDateTime: {
    parents: ['Temporal'],
    methods: {
      ...CLOCK,
      'long getMillis()': epochMilli,
      'long toEpochMilli()': epochMilli,
      'long toEpochSecond()': epochSecond,
      'DayOfWeek getDayOfWeekEnum()': CALENDAR['DayOfWeek getDayOfWeek()'],
      'ZoneId getZone()': ({ zone }: DateTime) => zoneId(zone.id),
      'ZoneOffset getOffset()': (moment: DateTime) => zoneId(moment.offsetText()),
      'Instant toInstant()': toInstant,
      'LocalDateTime toLocalDateTime()': toLocal,
      'ZonedDateTime withZoneSameInstant(ZoneId)': sameInstant,
      'ZonedDateTime withZoneSameLocal(ZoneId)': sameLocal,
    },
    statics: {
      ...parsers('ZonedDateTime', ISO_FORMATTERS.ISO_ZONED_DATE_TIME),
      'ZonedDateTime ofInstant(Instant, ZoneId)': sameInstant,
      'ZonedDateTime of(LocalDateTime, ZoneId)': sameLocal,
      'ZonedDateTime of(int, int, int, int, int, int, int, ZoneId)': (
        ...inputs: [number, number, number, number, number, number, number, Named]
      ) => sameLocal(localDateTime(...(inputs.slice(0, 7) as Parameters<typeof localDateTime>)), inputs[7]),
    },
  },
  Instant: {
    parents: ['Temporal'],
    methods: {
      ...steps(UNITS.NANOS, UNITS.MILLIS, UNITS.SECONDS),
      'long toEpochMilli()': epochMilli,
      'long getEpochSecond()': epochSecond,
      'int getNano()': (moment: DateTime) => moment.nanoOfSecond,
      'Instant truncatedTo(ChronoUnit)': truncated,
      'ZonedDateTime atZone(ZoneId)': sameInstant,
    },
    statics: {
      ...parsers('Instant', ISO_FORMATTERS.ISO_INSTANT),
      'Instant ofEpochMilli(long)': (millis: bigint) => instant(Number(millis)),
      'Instant ofEpochSecond(long)': (seconds: bigint) => instant(Number(seconds) * SECOND),
    },
    constants: { 'Instant EPOCH': instant(0) },
  },
  LocalDateTime: {
    parents: ['Temporal'],
    methods: {
      ...CLOCK,
      'ZonedDateTime atZone(ZoneId)': sameLocal,
      'Instant toInstant(ZoneOffset)': (moment: DateTime, zone: Named) => toInstant(sameLocal(moment, zone)),
      'long toEpochSecond(ZoneOffset)': (moment: DateTime, zone: Named) => epochSecond(sameLocal(moment, zone)),
    },
    statics: {
      ...parsers('LocalDateTime', ISO_FORMATTERS.ISO_LOCAL_DATE_TIME),
      'LocalDateTime of(int, int, int, int, int)': localDateTime,
      'LocalDateTime of(int, int, int, int, int, int)': localDateTime,
      'LocalDateTime ofInstant(Instant, ZoneId)': (moment: DateTime, zone: Named) => toLocal(sameInstant(moment, zone)),
    },
  },
  LocalDate: {
    parents: ['Temporal'],
    methods: {
      ...CALENDAR,
      'long toEpochDay()': (moment: DateTime) => moment.epochDay,
      'boolean isLeapYear()': ({ date }: DateTime) => isLeapYear(date.year),
      'int lengthOfMonth()': ({ date }: DateTime) => daysInMonth(date.year, date.month),
      'LocalDateTime atStartOfDay()': toLocal,
      'ZonedDateTime atStartOfDay(ZoneId)': sameLocal,
    },
    statics: {
      ...parsers('LocalDate', ISO_FORMATTERS.ISO_LOCAL_DATE),
      'LocalDate of(int, int, int)': (year: number, month: number, day: number) =>
        toDate(localDateTime(year, month, day)),
      'LocalDate ofEpochDay(long)': (days: bigint) => new DateTime('LocalDate', Number(days) * DAY),
    },
  },
  ZoneId: { methods: { 'String getId()': textOf }, statics: { 'ZoneId of(String)': zoneId } },
  ZoneOffset: {
    parents: ['ZoneId'],
    statics: {
      'ZoneOffset of(String)': zoneId,
      'ZoneOffset ofHours(int)': (hours: number) => zoneId(hours < 0 ? `${hours}` : `+${hours}`),
    },
    constants: { 'ZoneOffset UTC': zoneId('Z') },
  },
  DateTimeFormatter: {
    methods: {
      'String format(Temporal)': (formatter: Formatter, moment: DateTime) => formatter.format(moment),
      'DateTimeFormatter withZone(ZoneId)': (formatter: Formatter, zone: Named) => formatter.withZone(zoneOf(zone)),
    },
    statics: {
      'DateTimeFormatter ofPattern(String)': Formatter.ofPattern,
      'DateTimeFormatter ofPattern(String, Locale)': Formatter.ofPattern,
    },
    constants: Object.fromEntries(
      Object.entries(ISO_FORMATTERS).map(([name, formatter]) => [`DateTimeFormatter ${name}`, formatter]),
    ),
  },
  // `new Date().getTime()` is how scripts read the clock.
  Date: {
    methods: {
      'long getTime()': ({ ordinal }: Named) => ordinal,
      'Instant toInstant()': ({ ordinal }: Named) => instant(ordinal),
    },
    statics: {
      'Date new()': () => legacyDate(Date.now()),
      'Date new(long)': (millis: bigint) => legacyDate(Number(millis)),
    },
  },
  DayOfWeek: enumClass('DayOfWeek', WEEKDAYS),
  Month: enumClass('Month', MONTHS),
  TextStyle: { constants: enumClass('TextStyle', TEXT_STYLES).constants },
  ChronoField: {
    constants: enumClass('ChronoField', constantsOf('ChronoField', [...FIELDS.keys()].join(' '))).constants,
  },
}

/** Its text is what Elasticsearch stores when a script puts it into a source. */
function legacyDate(millis: number): Named {
  return new Named('Date', instant(millis).jsonText(), millis)
}
