import type { Numeric } from '../../json/value.js'
import type { DateFormat } from './format.js'
import { type DateMathOptions, parseDateMath } from './math.js'
import { TimeZone } from './zone.js'

const PER_MILLI = 1_000_000n

/** `parseDateMath` in epoch nanoseconds. Rounding to a unit, even up, leaves no fraction of a millisecond. */
export function parseNanos(text: string, options: DateMathOptions): bigint {
  const whole = BigInt(parseDateMath(text, options)) * PER_MILLI
  const [anchor, steps] = text.split('||')
  if (text.startsWith('now') || steps?.includes('/')) return whole
  return whole + BigInt(options.format.nanosPastMilli(anchor, steps === undefined && options.roundUp))
}

export function printNanos(nanos: Numeric, format: DateFormat): string {
  return format.print(toMillis(nanos), TimeZone.UTC, Number(BigInt(nanos) % PER_MILLI))
}

export function toMillis(nanos: Numeric): number {
  return Number(BigInt(nanos) / PER_MILLI)
}
