// Conversions that the databases share.
import { LABEL } from '../../files/import/mapping/properties.js'
import { exactJson, isRecord } from '../../protocol/json.js'
import type { FieldMapping } from '../../protocol/replies.js'
import { UnindexableValue } from './errors.js'

export { LABEL }
export const KEYWORD: FieldMapping = { type: 'keyword', ignore_above: 8191 }
/** A column of points may hold an empty one, or one that is not on the earth. */
export const GEO_POINT: FieldMapping = { type: 'geo_point', ignore_malformed: true }
/** Takes any value, which is then in the source and cannot be searched. */
export const STORED_ONLY: FieldMapping = { type: 'object', enabled: false }

/** A double holds any decimal of up to 15 digits. */
const SAFE_DIGITS = 15
const MAYBE_INEXACT = /[\d.]{16}|\d[eE][+-]?\d{3}/
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g
const DATE_AND_TIME = /^(\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01]))(?: ([\d:.]+)(?:\+00)?)?$/

export function integer(text: string): number | bigint {
  const number = Number(text)
  return Number.isSafeInteger(number) ? number : BigInt(text)
}

export function finite(value: string | number): number {
  const number = Number(value)
  if (!Number.isFinite(number)) throw new UnindexableValue(`${value} is not a finite number`)
  return number
}

/** A number if that keeps every digit. Otherwise the text, which a numeric field takes too. */
export function decimal(text: string): number | string {
  const number = finite(text)
  return isExactly(number, text) ? number : text
}

function isExactly(number: number, text: string): boolean {
  if (text.length <= SAFE_DIGITS && !/e/i.test(text)) return true
  return significantDigits(String(number)) === significantDigits(text)
}

function significantDigits(text: string): string {
  return text.replace(/e.*|[-.]/gi, '').replace(/^0+|0+$/g, '')
}

/** Long integers become bigints, and any other number that would be rounded becomes its text. */
export function json(text: string): unknown {
  const keep = (token: string): boolean =>
    token[0] === '"' || /^-?\d{1,20}$/.test(token) || isExactly(Number(token), token)
  const safe = MAYBE_INEXACT.test(text)
    ? text.replace(STRING_OR_NUMBER, (token) => (keep(token) ? token : `"${token}"`))
    : text
  try {
    return exactJson.parse(safe)
  } catch {
    throw new UnindexableValue('it is not valid JSON')
  }
}

/** From SQL's spelling, in UTC, to ISO 8601. A time that has no zone is taken as UTC. */
export function isoDate(text: string): string {
  const [, day, time] = DATE_AND_TIME.exec(text) ?? []
  if (!day) throw new UnindexableValue(`${text} is not a date from the year 0 to 9999`)
  return time ? `${day}T${time}Z` : day
}

/** For a JSON column, by what it holds. Undefined while that is only nulls and empty lists. */
export function mappingOfJson(values: readonly unknown[]): FieldMapping | undefined {
  const items = values.flat(Number.POSITIVE_INFINITY).filter((item) => item !== null)
  if (items.length === 0) return undefined
  if (items.every(isRecord)) return { type: 'flattened', ignore_above: 8191 }
  return items.some(isRecord) ? STORED_ONLY : LABEL
}

/** Plain assignment would take a field named `__proto__` for the prototype. */
export function setField<Value>(object: Record<string, Value>, name: string, value: NoInfer<Value>): void {
  if (name !== '__proto__') object[name] = value
  else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true })
}
