import { isDigit } from '../../json/reader.js'
import { DAY, daysInMonth, epochDay, HOUR, MINUTE, SECOND } from './calendar.js'

const ZERO = 0x30
const DASH = 0x2d
const PLUS = 0x2b
const COLON = 0x3a
const DOT = 0x2e
const LETTER_T = 0x54
const LETTER_Z = 0x5a
const DATE_LENGTH = '2024-03-05'.length
const DATE_TIME_LENGTH = '2024-03-05T07:08:09'.length
/** Stands for two bytes that are not both digits, and fails every range check. */
const INVALID = 10_000

/**
 * Reads the usual ISO 8601 dates with no string made: `2024-03-05`, or that with `T07:08:09`, then perhaps a fraction,
 * then perhaps `Z` or `+01:00`. Anything else gives NaN, and is for the full parser to judge.
 */
export function readIsoDate(bytes: Uint8Array, start: number, end: number): number {
  const length = end - start
  if (length < DATE_LENGTH || bytes[start + 4] !== DASH || bytes[start + 7] !== DASH) return Number.NaN
  const year = twoDigits(bytes, start) * 100 + twoDigits(bytes, start + 2)
  const month = twoDigits(bytes, start + 5)
  const day = twoDigits(bytes, start + 8)
  if (year >= INVALID || month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) return Number.NaN
  const midnight = epochDay(year, month, day) * DAY
  if (length === DATE_LENGTH) return midnight
  if (length < DATE_TIME_LENGTH || bytes[start + DATE_LENGTH] !== LETTER_T) return Number.NaN
  return midnight + readTime(bytes, start + DATE_LENGTH + 1, end)
}

function readTime(bytes: Uint8Array, start: number, end: number): number {
  const hour = twoDigits(bytes, start)
  const minute = twoDigits(bytes, start + 3)
  const second = twoDigits(bytes, start + 6)
  if (bytes[start + 2] !== COLON || bytes[start + 5] !== COLON) return Number.NaN
  if (hour > 23 || minute > 59 || second > 59) return Number.NaN

  let time = hour * HOUR + minute * MINUTE + second * SECOND
  let place = start + 8
  if (place < end && bytes[place] === DOT) {
    const first = ++place
    for (let worth = 100; place < end && isDigit(bytes[place]); place++, worth = (worth / 10) | 0) {
      time += (bytes[place] - ZERO) * worth
    }
    if (place === first || place - first > 9) return Number.NaN
  }
  return time - readOffset(bytes, place, end)
}

function readOffset(bytes: Uint8Array, start: number, end: number): number {
  if (start === end || (start + 1 === end && bytes[start] === LETTER_Z)) return 0
  const sign = bytes[start]
  if (end - start !== 6 || (sign !== PLUS && sign !== DASH) || bytes[start + 3] !== COLON) return Number.NaN
  const hours = twoDigits(bytes, start + 1)
  const minutes = twoDigits(bytes, start + 4)
  if (hours > 17 || minutes > 59) return Number.NaN
  return (hours * HOUR + minutes * MINUTE) * (sign === PLUS ? 1 : -1)
}

function twoDigits(bytes: Uint8Array, start: number): number {
  const tens = bytes[start]
  const units = bytes[start + 1]
  return isDigit(tens) && isDigit(units) ? (tens - ZERO) * 10 + units - ZERO : INVALID
}
