import { shortestFloat } from '../../protocol/shortest-float.js'
import { RawJson } from './value.js'

/** The text of Java's `Double.toString`: always a fraction, and an exponent outside 0.001 to 10,000,000. */
export function doubleText(value: number): string {
  if (!Number.isFinite(value)) return String(value)
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0'
  const size = Math.abs(value)
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value)
  const [digits, exponent] = value.toExponential().split('e')
  return `${digits.includes('.') ? digits : `${digits}.0`}E${Number(exponent)}`
}

/** The text of Java's `Float.toString`. */
export function floatText(value: number): string {
  return doubleText(shortestFloat(Math.fround(value)))
}

/** A double in a reply. Clients in typed languages tell `2.0` from `2`. */
export function jsonDouble(value: number): RawJson {
  return new RawJson(Number.isFinite(value) ? doubleText(value) : `"${value}"`)
}

/** A float in a reply. */
export function jsonFloat(value: number): RawJson {
  return jsonDouble(shortestFloat(Math.fround(value)))
}
