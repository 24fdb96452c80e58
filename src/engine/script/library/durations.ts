import { addMonths, DAY, HOUR, MINUTE, modulo, SECOND } from '../../mapping/date/calendar.js'
import { DateTime, NANOS_PER_MILLI } from '../runtime/date-time.js'
import { javaError } from '../runtime/failure.js'
import { JavaObject, type Value } from '../runtime/value.js'
import type { Classes } from './java-class.js'

const MILLI = BigInt(NANOS_PER_MILLI)

/** A `ChronoUnit`. It is a fixed time, or else a number of days or months, whose length depends on the calendar. */
export class Unit extends JavaObject {
  readonly className = 'ChronoUnit'

  constructor(
    readonly name: string,
    readonly nanos: bigint,
    readonly months = 0,
  ) {
    super()
  }

  get followsClocks(): boolean {
    return this.months > 0 || this.nanos >= BigInt(DAY) * MILLI
  }

  override text(): string {
    return this.name
  }
}

const fixed = (name: string, millis: number): Unit => new Unit(name, BigInt(millis) * MILLI)

export const UNITS = {
  NANOS: new Unit('Nanos', 1n),
  MICROS: new Unit('Micros', 1000n),
  MILLIS: fixed('Millis', 1),
  SECONDS: fixed('Seconds', SECOND),
  MINUTES: fixed('Minutes', MINUTE),
  HOURS: fixed('Hours', HOUR),
  DAYS: fixed('Days', DAY),
  WEEKS: fixed('Weeks', 7 * DAY),
  MONTHS: new Unit('Months', 0n, 1),
  YEARS: new Unit('Years', 0n, 12),
  DECADES: new Unit('Decades', 0n, 120),
  CENTURIES: new Unit('Centuries', 0n, 1200),
}

export class Duration extends JavaObject {
  readonly className = 'Duration'

  constructor(readonly nanos: bigint) {
    super()
  }

  override key(): string {
    return `Duration:${this.nanos}`
  }

  override compareTo(other: Value): number {
    return other instanceof Duration ? Math.sign(Number(this.nanos - other.nanos)) : super.compareTo(other)
  }

  override text(): string {
    const { HOURS, MINUTES } = UNITS
    const seconds = (Number(this.nanos % MINUTES.nanos) / 1e9).toFixed(9).replace(/\.?0+$/, '')
    const parts = [`${this.nanos / HOURS.nanos}H`, `${(this.nanos % HOURS.nanos) / MINUTES.nanos}M`, `${seconds}S`]
    return `PT${parts.filter((part) => !/^0[HMS]/.test(part)).join('') || '0S'}`
  }
}

function nanosOf(millis: number, nanos: number): bigint {
  return BigInt(millis) * MILLI + BigInt(nanos)
}

function checkUnit({ className }: DateTime, unit: Unit): void {
  const suits =
    className === 'LocalDate'
      ? unit.followsClocks
      : className !== 'Instant' || (unit.months === 0 && unit !== UNITS.WEEKS)
  if (!suits) throw javaError('unsupported_temporal_type_exception', `Unsupported unit: ${unit.name}`)
}

/** Adding a day keeps the time on the clocks, and adding 24 hours may not. */
export function plus(start: DateTime, count: bigint, unit: Unit): DateTime {
  checkUnit(start, unit)
  if (unit.months > 0) return start.withLocal(addMonths(start.local, Number(count) * unit.months))
  if (unit.followsClocks) return start.withLocal(start.local + Number((count * unit.nanos) / MILLI))
  const total = nanosOf(start.millis, start.nanos) + count * unit.nanos
  const nanos = ((total % MILLI) + MILLI) % MILLI
  return new DateTime(start.className, Number((total - nanos) / MILLI), start.zone, Number(nanos))
}

/** How many whole units lie between two moments. */
export function between(unit: Unit, start: DateTime, other: DateTime): bigint {
  checkUnit(start, unit)
  const isZoned = (moment: DateTime): boolean => ['ZonedDateTime', 'Instant'].includes(moment.className)
  if (other.className !== start.className && other.className !== 'ZonedDateTime' && (isZoned(start) || isZoned(other)))
    throw javaError('date_time_exception', `Unable to obtain ${start.className} from ${other.className}`)
  const local = start.className === 'LocalDate' ? other.epochDay * DAY : other.local
  const end = new DateTime(start.className, isZoned(start) ? other.millis : local, start.zone, other.nanos)
  if (unit.months > 0) return BigInt(Math.trunc(monthsBetween(start, end) / unit.months))
  const place = (moment: DateTime): bigint => nanosOf(unit.followsClocks ? moment.local : moment.millis, moment.nanos)
  return (place(end) - place(start)) / unit.nanos
}

function monthsBetween(start: DateTime, end: DateTime): number {
  // A last day that has not reached the first day's time does not count.
  const timeAhead = Math.sign(modulo(end.local, DAY) - modulo(start.local, DAY))
  const direction = Math.sign(end.epochDay - start.epochDay)
  const last = new DateTime('LocalDate', (end.epochDay - (timeAhead === -direction ? direction : 0)) * DAY)
  const packed = ({ date }: DateTime): number => (date.year * 12 + date.month) * 32 + date.day
  return Math.trunc((packed(last) - packed(start)) / 32)
}

function durationOf(count: bigint, unit: Unit): Duration {
  if (unit.months > 0)
    throw javaError('unsupported_temporal_type_exception', 'Unit must not have an estimated duration')
  return new Duration(count * unit.nanos)
}

const DURATION_UNITS = [UNITS.NANOS, UNITS.MILLIS, UNITS.SECONDS, UNITS.MINUTES, UNITS.HOURS, UNITS.DAYS]

export const DURATION_CLASSES: Classes = {
  ChronoUnit: {
    methods: { 'long between(Temporal, Temporal)': between },
    constants: Object.fromEntries(Object.entries(UNITS).map(([name, unit]) => [`ChronoUnit ${name}`, unit])),
  },
  Duration: {
    parents: ['Comparable'],
    methods: {
      ...Object.fromEntries(
        DURATION_UNITS.map((unit) => [`long to${unit.name}()`, ({ nanos }: Duration) => nanos / unit.nanos]),
      ),
      'long getSeconds()': ({ nanos }: Duration) =>
        nanos / UNITS.SECONDS.nanos - (nanos % UNITS.SECONDS.nanos < 0 ? 1n : 0n),
      'boolean isNegative()': ({ nanos }: Duration) => nanos < 0,
      'boolean isZero()': ({ nanos }: Duration) => nanos === 0n,
      'Duration abs()': ({ nanos }: Duration) => new Duration(nanos < 0 ? -nanos : nanos),
    },
    statics: {
      ...Object.fromEntries(
        DURATION_UNITS.map((unit) => [`Duration of${unit.name}(long)`, (count: bigint) => durationOf(count, unit)]),
      ),
      'Duration of(long, ChronoUnit)': durationOf,
      'Duration between(Temporal, Temporal)': (start: DateTime, end: DateTime) =>
        new Duration(between(UNITS.NANOS, start, end)),
    },
  },
}
