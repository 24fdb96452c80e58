import { addMonths, civilDate, DAY, epochDay, HOUR, MINUTE, SECOND, weekday } from './calendar.js'
import { TimeZone } from './zone.js'

export type CalendarUnit = 'second' | 'minute' | 'hour' | 'day' | 'week' | 'month' | 'quarter' | 'year'

/** Divides time into the buckets of a date histogram. A bucket's key is its first instant. */
export interface Rounding {
  /** The key of the bucket that holds `millis`. */
  round(millis: number): number
  /** The key of the bucket after the one with this key. */
  next(key: number): number
}

const LENGTHS = { second: SECOND, minute: MINUTE, hour: HOUR, day: DAY, week: 7 * DAY }
const MONTHS = { month: 1, quarter: 3, year: 12 }

/** The start of the unit that holds a wall-clock time. Weeks start on Monday. */
export function truncate(local: number, unit: CalendarUnit): number {
  const days = Math.floor(local / DAY)
  if (unit === 'week') return (days - weekday(days) + 1) * DAY
  if (!isMonths(unit)) return Math.floor(local / LENGTHS[unit]) * LENGTHS[unit]
  const { year, month } = civilDate(days)
  return epochDay(year, month - ((month - 1) % MONTHS[unit]), 1) * DAY
}

/** Moves a wall-clock time by whole units. */
export function addUnits(local: number, count: number, unit: CalendarUnit): number {
  return isMonths(unit) ? addMonths(local, count * MONTHS[unit]) : local + count * LENGTHS[unit]
}

export function isShorterThanDay(unit: CalendarUnit): unit is 'second' | 'minute' | 'hour' {
  return unit === 'second' || unit === 'minute' || unit === 'hour'
}

/** `offset` moves every bucket by that many milliseconds. */
export function calendarRounding(unit: CalendarUnit, zone = TimeZone.UTC, offset = 0): Rounding {
  if (isShorterThanDay(unit)) return shifted(clockRounding(LENGTHS[unit], zone, 'calendar'), offset)
  const start = (millis: number) => truncate(millis + zone.offsetAt(millis), unit)
  const round = (millis: number) => firstInstant(start(millis), zone)
  return shifted({ round, next: (key) => firstInstant(addUnits(start(key), 1, unit), zone) }, offset)
}

/** Buckets of `interval` milliseconds on the zone's clocks. */
export function fixedRounding(interval: number, zone = TimeZone.UTC, offset = 0): Rounding {
  return shifted(clockRounding(interval, zone, 'fixed'), offset)
}

/** When the clocks first show `local`, or jump over it. */
function firstInstant(local: number, zone: TimeZone): number {
  if (zone.fixedOffset !== undefined) return local - zone.fixedOffset
  return zone.instantsOf(local)[0] ?? zone.lastTransition(local - DAY, local + DAY) ?? zone.toInstant(local)
}

/**
 * A bucket starts whenever the clocks show a multiple of `length`, so a repeated hour is two buckets. Where the clocks
 * jump over a multiple, a fixed interval starts its bucket at the jump, and a calendar unit prolongs the one before.
 */
function clockRounding(length: number, zone: TimeZone, kind: 'calendar' | 'fixed'): Rounding {
  const { fixedOffset } = zone
  if (fixedOffset !== undefined) {
    const round = (millis: number) => Math.floor((millis + fixedOffset) / length) * length - fixedOffset
    return { round, next: (key) => round(key) + length }
  }

  const round = (millis: number): number => {
    for (let instant = millis; ; ) {
      const offset = zone.offsetAt(instant)
      const local = Math.floor((instant + offset) / length) * length
      const change = zone.lastTransition(local - offset, instant)
      if (change === undefined) return local - offset
      if (kind === 'fixed' && local >= change + zone.offsetAt(change - 1)) return change
      instant = change - 1
    }
  }
  const next = (key: number): number => {
    const current = round(key)
    let later = current
    for (let steps = 1; later <= current && steps < 1e6; steps++) later = round(current + steps * length)
    for (let earlier = round(later - 1); earlier > current && earlier < later; earlier = round(later - 1)) {
      later = earlier
    }
    return later
  }
  return { round, next }
}

function shifted(rounding: Rounding, offset: number): Rounding {
  if (offset === 0) return rounding
  return {
    round: (millis) => rounding.round(millis - offset) + offset,
    next: (key) => rounding.next(key - offset) + offset,
  }
}

function isMonths(unit: CalendarUnit): unit is keyof typeof MONTHS {
  return unit === 'month' || unit === 'quarter' || unit === 'year'
}
