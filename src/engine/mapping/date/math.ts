import { EngineError } from '../../errors.js'
import type { DateFormat } from './format.js'
import { addUnits, type CalendarUnit, isShorterThanDay, truncate } from './rounding.js'
import { TimeZone } from './zone.js'

export interface DateMathOptions {
  readonly format: DateFormat
  readonly now: number
  readonly zone?: TimeZone
  /** Whether `/d`, and a date that lacks its time, mean the last millisecond and not the first. */
  readonly roundUp?: boolean
}

const UNITS = new Map<string, CalendarUnit>([
  ['y', 'year'],
  ['M', 'month'],
  ['w', 'week'],
  ['d', 'day'],
  ['h', 'hour'],
  ['H', 'hour'],
  ['m', 'minute'],
  ['s', 'second'],
])

/** Reads a date, `now-1d/d` or `2024-01-31||+1M`, as epoch milliseconds. */
export function parseDateMath(text: string, options: DateMathOptions): number {
  if (text.startsWith('now')) return applySteps(options.now, text.slice('now'.length), options)
  const bars = text.indexOf('||')
  if (bars < 0) return parseAnchor(text, options, options.roundUp)
  return applySteps(parseAnchor(text.slice(0, bars), options, false), text.slice(bars + 2), options)
}

function parseAnchor(text: string, { format, zone }: DateMathOptions, roundUp: boolean | undefined): number {
  if (text === '') throw mathError('cannot parse empty datetime')
  try {
    return format.parse(text, { zone, roundUp })
  } catch (cause) {
    if (!(cause instanceof EngineError)) throw cause
    throw mathError(`failed to parse date field [${text}] with format [${format.pattern}]: [${cause.message}]`, cause)
  }
}

function applySteps(anchor: number, steps: string, { zone = TimeZone.UTC, roundUp }: DateMathOptions): number {
  let millis = anchor
  for (const [, operator, digits, letter] of steps.matchAll(/(.)(\d*)(.?)/gs)) {
    if (!'+-/'.includes(operator)) throw mathError(`operator not supported for date math [${steps}]`)
    if (letter === '') throw mathError(`truncated date math [${steps}]`)
    const count = digits === '' ? 1 : Number(digits)
    if (count >= 2 ** 31) throw new EngineError('number_format_exception', `For input string: "${digits}"`)
    if (operator === '/' && count !== 1) {
      throw mathError(`rounding \`/\` can only be used on single unit types [${steps}]`)
    }
    const unit = UNITS.get(letter)
    if (!unit) throw mathError(`unit [${letter}] not supported for date math [${steps}]`)

    if (operator === '/') {
      millis = onLocalClock(millis, zone, (local) => truncate(local, unit))
      if (roundUp) millis = add(millis, 1, unit, zone) - 1
    } else {
      millis = add(millis, operator === '-' ? -count : count, unit, zone)
    }
    if (Math.abs(millis) >= 2 ** 63) throw mathError(`date math [${steps}] leads beyond the range of dates`)
  }
  return millis
}

/** Hours pass whatever the clocks do, while a day later is the same time on the clocks. */
function add(millis: number, count: number, unit: CalendarUnit, zone: TimeZone): number {
  if (isShorterThanDay(unit)) return addUnits(millis, count, unit)
  return onLocalClock(millis, zone, (local) => addUnits(local, count, unit))
}

function onLocalClock(millis: number, zone: TimeZone, change: (local: number) => number): number {
  const offset = zone.offsetAt(millis)
  return zone.toInstant(change(millis + offset), offset)
}

function mathError(reason: string, cause?: EngineError): EngineError {
  return new EngineError('parse_exception', reason, { cause })
}
