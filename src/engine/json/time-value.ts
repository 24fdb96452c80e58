import { illegalArgument } from '../errors.js'

const UNIT_MILLIS = { nanos: 1e-6, micros: 1e-3, ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 }
const TIME_VALUE = /^([+-]?[\d.]+) *(nanos|micros|ms|s|m|h|d)$/

/** Reads a length of time such as `30s`, in milliseconds. `-1` stands for "never", and comes back as -1. */
export function parseTimeValue(text: string, name: string): number {
  const trimmed = text.trim()
  if (/^-0*1$/.test(trimmed)) return -1
  if (/^0+$/.test(trimmed)) return 0
  // A capital M would be months, which have no fixed length.
  const match = trimmed.endsWith('M') ? null : TIME_VALUE.exec(trimmed.toLowerCase())
  const refuse = (problem: string) =>
    illegalArgument(`failed to parse setting [${name}] with value [${text}] as a time value: ${problem}`)
  if (!match) throw refuse('unit is missing or unrecognized')
  if (match[1].includes('.')) throw refuse('fractional time values are not supported')
  const count = Number(match[1])
  if (count < -1) throw refuse('negative durations are not supported')
  return count === -1 ? -1 : count * UNIT_MILLIS[match[2] as keyof typeof UNIT_MILLIS]
}
