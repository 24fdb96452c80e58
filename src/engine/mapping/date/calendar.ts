export const SECOND = 1000
export const MINUTE = 60 * SECOND
export const HOUR = 60 * MINUTE
export const DAY = 24 * HOUR

/** The Gregorian calendar repeats, weekdays included, after 400 years. */
export const DAYS_PER_CYCLE = 146_097
/** From 1 March of the year 0 to 1 January 1970. Years that begin in March have their leap day last. */
const DAYS_BEFORE_EPOCH = 719_468
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]

export interface CivilDate {
  readonly year: number
  /** From 1. */
  readonly month: number
  readonly day: number
}

/** How weeks are counted: the weekday that starts one (Monday is 1), and the days of January that week 1 needs. */
export interface WeekRules {
  readonly firstDay: number
  readonly minimalDays: number
}

export const ISO_WEEKS: WeekRules = { firstDay: 1, minimalDays: 4 }
export const ENGLISH_WEEKS: WeekRules = { firstDay: 7, minimalDays: 1 }

export function modulo(value: number, divisor: number): number {
  return value - Math.floor(value / divisor) * divisor
}

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0)
}

export function daysInMonth(year: number, month: number): number {
  return month === 2 && isLeapYear(year) ? 29 : MONTH_LENGTHS[month - 1]
}

/** Days since 1970. Unlike `Date`, it takes any year. */
export function epochDay(year: number, month: number, day: number): number {
  const marchYear = month <= 2 ? year - 1 : year
  const leapDays = Math.floor(marchYear / 4) - Math.floor(marchYear / 100) + Math.floor(marchYear / 400)
  const dayOfYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1
  return marchYear * 365 + leapDays + dayOfYear - DAYS_BEFORE_EPOCH
}

export function civilDate(days: number): CivilDate {
  let marchYear = Math.floor(((days + DAYS_BEFORE_EPOCH + 2) * 400) / DAYS_PER_CYCLE)
  if (epochDay(marchYear, 3, 1) > days) marchYear--
  const dayOfYear = days - epochDay(marchYear, 3, 1)
  const monthsSinceMarch = Math.floor((5 * dayOfYear + 2) / 153)
  const month = ((monthsSinceMarch + 2) % 12) + 1
  const day = dayOfYear - Math.floor((153 * monthsSinceMarch + 2) / 5) + 1
  return { year: month <= 2 ? marchYear + 1 : marchYear, month, day }
}

/** Monday is 1 and Sunday is 7. */
export function weekday(days: number): number {
  return modulo(days + 3, 7) + 1
}

/** The day on which week 1 of a week-based year begins. */
export function firstWeekStart(weekYear: number, rules: WeekRules): number {
  const dayInFirstWeek = epochDay(weekYear, 1, rules.minimalDays)
  return dayInFirstWeek - modulo(weekday(dayInFirstWeek) - rules.firstDay, 7)
}

export function weekDate(days: number, rules: WeekRules): { weekYear: number; week: number } {
  let weekYear = civilDate(days).year + 1
  for (let step = 0; step < 2 && firstWeekStart(weekYear, rules) > days; step++) weekYear--
  return { weekYear, week: Math.floor((days - firstWeekStart(weekYear, rules)) / 7) + 1 }
}

/** Moves a wall-clock time by whole months. A day that the new month lacks becomes its last. */
export function addMonths(local: number, count: number): number {
  const { year, month, day } = civilDate(Math.floor(local / DAY))
  const months = year * 12 + month - 1 + count
  const newYear = Math.floor(months / 12)
  const newMonth = modulo(months, 12) + 1
  return epochDay(newYear, newMonth, Math.min(day, daysInMonth(newYear, newMonth))) * DAY + modulo(local, DAY)
}
