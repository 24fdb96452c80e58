import { RawJson } from './value.js'

const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12]

/** The text of Java's `Double.toString`: always a fraction, and an exponent outside 0.001 to 10,000,000. */
export function doubleText(value: number): string {
  if (!Number.isFinite(value)) return String(value)
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0'
  const size = Math.abs(value)
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value)
  const [digits, exponent] = value.toExponential().split('e')
  return `${digits.includes('.') ? digits : `${digits}.0`}E${Number(exponent)}`
}

/** The double with the fewest digits that rounds to this float: 19.99 for 19.989999771118164. */
export function shortestFloat(value: number): number {
  if (value === 0 || !Number.isFinite(value)) return value
  const size = Math.abs(value)
  // Both operands of the division are exact, so it gives what parsing the digits would, and is far quicker.
  if (size >= 1e-3 && size < 1e5) {
    for (let places = 5 - Math.floor(Math.log10(size)); ; places++) {
      const candidate = Math.round(size * POWERS_OF_TEN[places]) / POWERS_OF_TEN[places]
      if (Math.fround(candidate) === size || places === POWERS_OF_TEN.length - 1) return Math.sign(value) * candidate
    }
  }
  // Six digits always survive a float, so a shorter spelling shows up here with zeros after it.
  for (let digits = 6; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits))
    if (Math.fround(candidate) === value) return candidate
  }
  return Number(value.toPrecision(9))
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
