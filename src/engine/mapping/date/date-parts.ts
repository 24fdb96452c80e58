import {
  type CivilDate,
  civilDate,
  DAY,
  daysInMonth,
  epochDay,
  firstWeekStart,
  HOUR,
  isLeapYear,
  MINUTE,
  modulo,
  SECOND,
  type WeekRules,
  weekDate,
  weekday,
} from './calendar.js'
import type { TimeZone } from './zone.js'

/** An instant as a zone's clocks show it. */
export interface Moment extends CivilDate {
  readonly millis: number
  /** Those past the millisecond. */
  readonly nanos: number
  readonly zone: TimeZone
  readonly offset: number
  readonly days: number
  readonly timeOfDay: number
  readonly weeks: WeekRules
}

/** Each part of a date that a format can hold, and how to get it for printing. */
export const PARTS = {
  era: ({ year }) => (year > 0 ? 1 : 0),
  year: ({ year }) => year,
  yearOfEra: ({ year }) => (year > 0 ? year : 1 - year),
  quarter: ({ month }) => Math.ceil(month / 3),
  month: ({ month }) => month,
  day: ({ day }) => day,
  dayOfYear: ({ days, year }) => days - epochDay(year, 1, 1) + 1,
  weekYear: ({ days, weeks }) => weekDate(days, weeks).weekYear,
  week: ({ days, weeks }) => weekDate(days, weeks).week,
  weekday: ({ days }) => weekday(days),
  dayOfWeek: ({ days, weeks }) => modulo(weekday(days) - weeks.firstDay, 7) + 1,
  halfOfDay: ({ timeOfDay }) => Math.floor(timeOfDay / (12 * HOUR)),
  hour: ({ timeOfDay }) => Math.floor(timeOfDay / HOUR),
  clockHour: ({ timeOfDay }) => Math.floor(timeOfDay / HOUR) || 24,
  hourOfHalf: ({ timeOfDay }) => Math.floor(timeOfDay / HOUR) % 12,
  clockHourOfHalf: ({ timeOfDay }) => Math.floor(timeOfDay / HOUR) % 12 || 12,
  minute: ({ timeOfDay }) => Math.floor(timeOfDay / MINUTE) % 60,
  second: ({ timeOfDay }) => Math.floor(timeOfDay / SECOND) % 60,
  nano: ({ timeOfDay, nanos }) => (timeOfDay % SECOND) * 1e6 + nanos,
} satisfies Record<string, (moment: Moment) => number>

export type Part = keyof typeof PARTS

/** What has been read from a text. */
export type DateParts = { [Name in Part]?: number } & { zone?: TimeZone }

export function momentOf(millis: number, zone: TimeZone, weeks: WeekRules, nanos = 0): Moment {
  const offset = zone.offsetAt(millis)
  const days = Math.floor((millis + offset) / DAY)
  const { year, month, day } = civilDate(days)
  return { millis, nanos, zone, offset, days, year, month, day, timeOfDay: modulo(millis + offset, DAY), weeks }
}

/**
 * The wall-clock time that the parts describe, or NaN. A missing month or day is the first, even when rounding up,
 * which only fills in the time.
 */
export function resolveLocal(parts: DateParts, weeks: WeekRules, roundUp: boolean): number {
  const days = resolveDays(parts, weeks)
  const time = resolveTime(parts, roundUp)
  return days === undefined && time === undefined ? Number.NaN : (days ?? 0) * DAY + (time ?? 0)
}

function resolveDays(parts: DateParts, weeks: WeekRules): number | undefined {
  const { era, yearOfEra, month, dayOfYear, weekYear } = parts
  const ofEra = yearOfEra === undefined ? undefined : within(yearOfEra, 1, 1e9)
  const year = parts.year ?? (ofEra !== undefined && era === 0 ? 1 - ofEra : ofEra)
  if (year === undefined && weekYear !== undefined) return resolveWeekDate(weekYear, parts, weeks)
  if (year === undefined && month === undefined) return undefined

  const fullYear = within(year ?? 1970, -999_999_999, 999_999_999)
  if (dayOfYear !== undefined && month === undefined) {
    return epochDay(fullYear, 1, within(dayOfYear, 1, isLeapYear(fullYear) ? 366 : 365))
  }
  const fullMonth = within(month ?? 1, 1, 12)
  const day = month === undefined ? 1 : within(parts.day ?? 1, 1, daysInMonth(fullYear, fullMonth))
  const days = epochDay(fullYear, fullMonth, day)
  const contradicts = parts.day !== undefined && parts.weekday !== undefined && parts.weekday !== weekday(days)
  // Java checks the weekday only against a date that it has resolved itself, which `yyyy` without an era is not.
  return contradicts && (parts.year ?? era) !== undefined ? Number.NaN : days
}

function resolveWeekDate(weekYear: number, parts: DateParts, weeks: WeekRules): number {
  const start = firstWeekStart(weekYear, weeks)
  const named = parts.weekday === undefined ? 1 : modulo(within(parts.weekday, 1, 7) - weeks.firstDay, 7) + 1
  const isComplete = (parts.weekday ?? parts.dayOfWeek) !== undefined
  const weekCount = isComplete ? (firstWeekStart(weekYear + 1, weeks) - start) / 7 : 53
  return start + (within(parts.week ?? 1, 1, weekCount) - 1) * 7 + within(parts.dayOfWeek ?? named, 1, 7) - 1
}

function resolveTime(parts: DateParts, roundUp: boolean): number | undefined {
  const hour = resolveHour(parts) ?? (roundUp ? 23 : undefined)
  // Java takes a time with a hole in it, such as seconds with no minutes, for no time at all.
  const hasHole =
    parts.minute === undefined
      ? (parts.second ?? parts.nano) !== undefined
      : parts.second === undefined && parts.nano !== undefined
  if (hour === undefined || (hasHole && !roundUp)) return undefined
  const minute = within(parts.minute ?? (roundUp ? 59 : 0), 0, 59)
  const second = within(parts.second ?? (roundUp ? 59 : 0), 0, 59)
  const nano = within(parts.nano ?? (roundUp ? 999_999_999 : 0), 0, 999_999_999)
  return hour * HOUR + minute * MINUTE + second * SECOND + Math.floor(nano / 1e6)
}

/** An hour of a twelve-hour clock means nothing without AM or PM, and is dropped as Java drops it. */
function resolveHour({ hour, clockHour, hourOfHalf, clockHourOfHalf, halfOfDay }: DateParts): number | undefined {
  const fullHour = clockHour === undefined ? hour : within(clockHour, 1, 24) % 24
  if (fullHour !== undefined) {
    const contradicts = halfOfDay !== undefined && halfOfDay !== Math.floor(fullHour / 12)
    return contradicts ? Number.NaN : within(fullHour, 0, 23)
  }
  const ofHalf = clockHourOfHalf === undefined ? hourOfHalf : within(clockHourOfHalf, 1, 12) % 12
  if (ofHalf === undefined || Number.isNaN(ofHalf)) return ofHalf
  return halfOfDay === undefined ? undefined : halfOfDay * 12 + within(ofHalf, 0, 11)
}

function within(value: number, min: number, max: number): number {
  return value >= min && value <= max ? value : Number.NaN
}
