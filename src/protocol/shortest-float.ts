const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12]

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
