import { unsupported } from '../../errors.js'
import { HOUR, MINUTE } from './calendar.js'
import type { DateParts } from './date-parts.js'
import { type Element, NO_MATCH } from './elements.js'
import { offsetId, TimeZone } from './zone.js'

/** Java's offset layouts: capitals are always there, and small letters only when they are not zero. */
export type OffsetLayout = '+HHmm' | '+HHMM' | '+HH:MM' | '+HHMMss' | '+HH:MM:ss'

const OFFSETS: Record<OffsetLayout, RegExp> = {
  '+HHmm': /[+-]\d\d(?:[0-5]\d)?/y,
  '+HHMM': /[+-]\d\d[0-5]\d/y,
  '+HH:MM': /[+-]\d\d:[0-5]\d/y,
  '+HHMMss': /[+-]\d\d[0-5]\d(?:[0-5]\d)?/y,
  '+HH:MM:ss': /[+-]\d\d:[0-5]\d(?::[0-5]\d)?/y,
}

const ZONE_ID = /(?:UTC|GMT|UT)?[+-]\d\d:[0-5]\d(?::[0-5]\d)?|[A-Za-z]+\/[\w/+-]+|[A-Za-z]\w*/y

/** The zones that Java takes these abbreviations for. */
const ABBREVIATIONS: readonly (readonly [RegExp, string])[] = [
  [/E[SD]T/y, 'America/New_York'],
  [/C[SD]T/y, 'America/Chicago'],
  [/M[SD]T/y, 'America/Denver'],
  [/P[SD]T/y, 'America/Los_Angeles'],
  [/CES?T/y, 'Europe/Paris'],
  [/EES?T/y, 'Europe/Bucharest'],
  [/JST/y, 'Asia/Tokyo'],
]

/** `zero` is what stands for UTC. */
export function offset(layout: OffsetLayout, zero: string): Element {
  return {
    parse(text, start, parts) {
      const found = matchAt(OFFSETS[layout], text, start) ?? (text.startsWith(zero, start) ? zero : undefined)
      return found === undefined ? NO_MATCH : setZone(parts, found, start + found.length)
    },
    print(moment) {
      if (moment.offset === 0) return zero
      const withSeconds = layout.endsWith('ss') && moment.offset % MINUTE !== 0
      const withMinutes = layout !== '+HHmm' || Math.abs(moment.offset % HOUR) >= MINUTE
      const [hours, minutes, seconds] = offsetId(moment.offset).split(':')
      const separator = layout.includes(':') ? ':' : ''
      return hours + (withMinutes ? separator + minutes : '') + (withSeconds ? separator + seconds : '')
    },
  }
}

/** `Europe/Berlin`, `UTC`, `Z` or `+01:00`. */
export const zoneId: Element = {
  parse(text, start, parts) {
    const found = matchAt(ZONE_ID, text, start)
    return found === undefined ? NO_MATCH : setZone(parts, found, start + found.length)
  },
  print: (moment) => moment.zone.id,
}

/** `PST` or `Pacific Standard Time`. */
export function zoneName(style: 'short' | 'long'): Element {
  const printers = new WeakMap<TimeZone, Intl.DateTimeFormat>()
  return {
    parse(text, start, parts) {
      for (const [abbreviation, id] of ABBREVIATIONS) {
        const found = matchAt(abbreviation, text, start)
        if (found !== undefined) return setZone(parts, id, start + found.length)
      }
      return zoneId.parse(text, start, parts)
    },
    print({ zone, millis }) {
      if (zone.fixedOffset !== undefined || Math.abs(millis) > 8e15) return zone.id
      const printer = printers.get(zone) ?? new Intl.DateTimeFormat('en', { timeZone: zone.id, timeZoneName: style })
      printers.set(zone, printer)
      const name = printer.formatToParts(millis).find((part) => part.type === 'timeZoneName')?.value
      // Where Intl knows no name it gives the offset, while Java has a name for every zone.
      if (name === undefined || /^GMT[+-]/.test(name)) throw unsupported(`Printing the name of the zone [${zone.id}]`)
      return name
    },
  }
}

function matchAt(pattern: RegExp, text: string, start: number): string | undefined {
  pattern.lastIndex = start
  return pattern.exec(text)?.[0]
}

function setZone(parts: DateParts, id: string, end: number): number {
  parts.zone = TimeZone.find(id)
  return parts.zone ? end : NO_MATCH
}
