import { EngineError } from '../../errors.js'
import { DAY, DAYS_PER_CYCLE, HOUR, MINUTE, modulo, SECOND } from './calendar.js'

/** A change of the clocks: its first instant, and the offset from then on. */
interface Transition {
  readonly at: number
  readonly offset: number
}

/** The offsets over one stretch of `SPAN` milliseconds. */
interface Span {
  readonly firstOffset: number
  readonly transitions: readonly Transition[]
}

/** No zone changes its clocks and changes them back within this time. */
const PROBE = 6 * DAY
const SPAN = 16 * PROBE
/** No clocks changed before this, and after `STEADY` every zone repeats with the calendar. */
const EARLIEST = Date.UTC(1800, 0)
const STEADY = Date.UTC(2100, 0)
const CYCLE = DAYS_PER_CYCLE * DAY
const MAX_OFFSET = 18 * HOUR
const MAX_CACHED_ZONES = 1000

const OFFSET_ID = /^(UTC|GMT|UT)?(?:([+-])(?:(\d)|(\d\d)(?:(:?)(\d\d)(?:\5(\d\d))?)?))?$/
/** Java's names are case-sensitive, and leave out the three-letter ones that ICU keeps for old programs. */
const REGION_ID =
  /^(?:[A-Z][\w+-]*(?:\/[A-Z][\w+-]*)+|[A-Z][a-z][\w-]+|[CEMW]ET|PRC|ROK|UCT|W-SU|[A-Z]{2}(?:-\w+)?|\w{3}\d\w*)$/

/** A time zone. "Local" times are wall-clock times, counted in milliseconds as if they were UTC. */
export class TimeZone {
  static readonly UTC = new TimeZone('Z', 0)
  private static readonly known = new Map<string, TimeZone>()
  private readonly spans = new Map<number, Span>()

  private constructor(
    readonly id: string,
    /** The offset of a zone that never changes its clocks. */
    readonly fixedOffset: number | undefined,
    private readonly clock?: Intl.DateTimeFormat,
  ) {}

  /** Takes what Java's `ZoneId.of` takes: `Europe/Berlin`, `UTC`, `+01:00`. */
  static of(id: string): TimeZone {
    const zone = TimeZone.find(id)
    if (zone) return zone
    const cause = /^[A-Za-z][\w~/.+-]+$/.test(id)
      ? new EngineError('zone_rules_exception', `Unknown time-zone ID: ${id}`)
      : new EngineError('date_time_exception', `Invalid ID for a time zone: ${id}`)
    throw new EngineError('illegal_argument_exception', cause.message, { cause })
  }

  static find(id: string): TimeZone | undefined {
    if (id === 'Z') return TimeZone.UTC
    let zone = TimeZone.known.get(id)
    if (!zone) {
      zone = OFFSET_ID.test(id) ? TimeZone.fromOffsetId(id) : TimeZone.fromRegionId(id)
      if (zone && TimeZone.known.size < MAX_CACHED_ZONES) TimeZone.known.set(id, zone)
    }
    return zone
  }

  static ofOffset(offset: number): TimeZone {
    return offset === 0 ? TimeZone.UTC : new TimeZone(offsetId(offset), offset)
  }

  private static fromOffsetId(id: string): TimeZone | undefined {
    const [, prefix, sign, digit, hours = digit ?? 0, , minutes = 0, seconds = 0] = OFFSET_ID.exec(id) ?? []
    const size = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND
    if (id === '' || size > MAX_OFFSET || Number(minutes) > 59 || Number(seconds) > 59) return undefined
    const offset = sign === '-' ? 0 - size : size
    return prefix ? new TimeZone(offset === 0 ? prefix : prefix + offsetId(offset), offset) : TimeZone.ofOffset(offset)
  }

  private static fromRegionId(id: string): TimeZone | undefined {
    if (!REGION_ID.test(id)) return undefined
    try {
      const clock = new Intl.DateTimeFormat('en-US', { timeZone: id, timeZoneName: 'longOffset', year: 'numeric' })
      return new TimeZone(id, undefined, clock)
    } catch {
      return undefined
    }
  }

  /** What to add to an instant to get the local time, in milliseconds. */
  offsetAt(millis: number): number {
    if (this.fixedOffset !== undefined) return this.fixedOffset
    const instant = equivalentInstant(millis)
    const span = this.span(Math.floor(instant / SPAN))
    let offset = span.firstOffset
    for (const transition of span.transitions) {
      if (transition.at <= instant) offset = transition.offset
    }
    return offset
  }

  /** The instants at which the clocks show `local`, in order: none when they skip it, two when they repeat it. */
  instantsOf(local: number): number[] {
    const before = this.offsetAt(local - DAY)
    const after = this.offsetAt(local + DAY)
    const offsets = before === after ? [before] : [before, after]
    return offsets.filter((offset) => this.offsetAt(local - offset) === offset).map((offset) => local - offset)
  }

  /** As Java resolves a local time: a skipped one moves forward, and a repeated one is the first, or the preferred. */
  toInstant(local: number, preferredOffset?: number): number {
    if (this.fixedOffset !== undefined) return local - this.fixedOffset
    const instants = this.instantsOf(local)
    return (
      instants.find((instant) => local - instant === preferredOffset) ??
      instants[0] ??
      local - this.offsetAt(local - DAY)
    )
  }

  /** The last change of the clocks that is later than `after` and no later than `upTo`. */
  lastTransition(after: number, upTo: number): number | undefined {
    if (this.fixedOffset !== undefined) return undefined
    const shift = Math.max(0, upTo - equivalentInstant(upTo))
    const firstSpan = Math.floor(Math.max(after - shift, EARLIEST) / SPAN)
    for (let span = Math.floor((upTo - shift) / SPAN); span >= firstSpan; span--) {
      const found = this.span(span).transitions.findLast(({ at }) => at + shift <= upTo)
      if (found) return found.at + shift > after ? found.at + shift : undefined
    }
    return undefined
  }

  /** Intl takes microseconds to answer, so each span is asked about once. */
  private span(number: number): Span {
    const known = this.spans.get(number)
    if (known) return known
    const start = number * SPAN
    const firstOffset = this.askOffset(start)
    const transitions: Transition[] = []
    for (let probe = start + PROBE, previous = firstOffset; probe <= start + SPAN; probe += PROBE) {
      const offset = this.askOffset(probe)
      if (offset !== previous) transitions.push({ at: this.findChange(probe - PROBE, probe, previous), offset })
      previous = offset
    }
    const span = { firstOffset, transitions }
    this.spans.set(number, span)
    return span
  }

  private findChange(start: number, end: number, oldOffset: number): number {
    let [before, after] = [start, end]
    while (after - before > SECOND) {
      const middle = Math.floor((before + after) / 2 / SECOND) * SECOND
      if (this.askOffset(middle) === oldOffset) before = middle
      else after = middle
    }
    return after
  }

  private askOffset(millis: number): number {
    const text = this.clock?.format(millis) ?? ''
    const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT(.)(\d\d):(\d\d)(?::(\d\d))?/.exec(text) ?? []
    const size = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND
    return sign === '+' ? size : 0 - size
  }
}

/** An instant with the same offset, inside the few centuries that are ever looked up. */
function equivalentInstant(millis: number): number {
  if (millis < STEADY) return Math.max(millis, EARLIEST)
  return STEADY + Math.min(Math.max(modulo(millis - STEADY, CYCLE), 0), CYCLE)
}

/** `+05:30`, with seconds only when there are some. */
export function offsetId(offset: number): string {
  const clock = new Date(Math.abs(offset)).toISOString().slice(11, offset % MINUTE === 0 ? 16 : 19)
  return `${offset < 0 ? '-' : '+'}${clock}`
}
