import { type CivilDate, civilDate, DAY, modulo, SECOND } from '../../mapping/date/calendar.js'
import { DateFormat } from '../../mapping/date/format.js'
import { offsetId, TimeZone } from '../../mapping/date/zone.js'
import { castError, javaError } from './failure.js'
import { classNameOf, JavaObject, type Value } from './value.js'

export type DateTimeClass = 'ZonedDateTime' | 'Instant' | 'LocalDateTime' | 'LocalDate'

export const NANOS_PER_MILLI = 1_000_000

/** As far from 1970 as JavaScript's time zones reach. */
const MAX_MILLIS = 8.6e15

/** A moment of `java.time`. The classes that have no zone are held as if theirs were UTC. */
export class DateTime extends JavaObject {
  constructor(
    readonly className: DateTimeClass,
    readonly millis: number,
    readonly zone = TimeZone.UTC,
    /** Within the millisecond. */
    readonly nanos = 0,
  ) {
    super()
    if (!(Math.abs(millis) <= MAX_MILLIS)) throw javaError('date_time_exception', 'The date is too far from 1970')
  }

  get offset(): number {
    return this.zone.offsetAt(this.millis)
  }

  /** What the zone's clocks show, as milliseconds since they showed 1970. */
  get local(): number {
    return this.millis + this.offset
  }

  get epochDay(): number {
    return Math.floor(this.local / DAY)
  }

  get date(): CivilDate {
    return civilDate(this.epochDay)
  }

  get nanoOfSecond(): number {
    return modulo(this.millis, SECOND) * NANOS_PER_MILLI + this.nanos
  }

  /** The moment at which the same clocks show another time. */
  withLocal(local: number, nanos = this.nanos): DateTime {
    const { millis } = new DateTime(this.className, local)
    return new DateTime(this.className, this.zone.toInstant(millis, this.offset), this.zone, nanos)
  }

  override key(): string {
    return `${this.className}:${this.millis}:${this.nanos}:${this.zone.id}`
  }

  override compareTo(other: Value): number {
    if (!(other instanceof DateTime) || other.className !== this.className)
      throw castError(classNameOf(other), this.className)
    return Math.sign(this.millis - other.millis || this.nanos - other.nanos)
  }

  /** The date and the time to the second, as the zone's clocks show them. */
  clockText(): string {
    return DateFormat.of("uuuu-MM-dd'T'HH:mm:ss").print(this.local)
  }

  offsetText(): string {
    return this.offset === 0 ? 'Z' : offsetId(this.offset)
  }

  /** The zone's name in brackets, unless it is only an offset. */
  regionText(): string {
    return this.zone.id === this.offsetText() ? '' : `[${this.zone.id}]`
  }

  override text(): string {
    const clock = this.clockText()
    if (this.className === 'LocalDate') return clock.slice(0, clock.indexOf('T'))
    const full = clock + `.${String(this.nanoOfSecond).padStart(9, '0')}`.replace(/(000)+$/, '').replace(/\.$/, '')
    if (this.className === 'Instant') return `${full}Z`
    const short = full.replace(/:00$/, '')
    return this.className === 'LocalDateTime' ? short : short + this.offsetText() + this.regionText()
  }

  /** As Elasticsearch writes it into a reply or a source. */
  jsonText(): string {
    if (this.className === 'LocalDate') return this.text()
    const fraction = String(this.nanoOfSecond)
      .padStart(9, '0')
      .replace(/0{1,6}$/, '')
    return `${this.clockText()}.${fraction}${this.offsetText()}`
  }
}
