import { illegalArgument } from '../../errors.js'
import type { Expression, Expressions } from './expression.js'

const ZERO = 0x30

/**
 * The inside of `<1-100>`: any whole number in that range. Ends of equal width, as in `<01-12>`, fix the width;
 * otherwise any number of leading zeros is allowed.
 */
export function numberInterval(build: Expressions, text: string): Expression {
  const ends = /^(\d{1,10})-(\d{1,10})$/.exec(text)
  if (!ends) throw illegalArgument(`interval syntax error in <${text}>`)
  const [min, max] = [Number(ends[1]), Number(ends[2])].sort((left, right) => left - right)
  const padded = (value: number, width: number): number[] => Array.from(String(value).padStart(width, '0'), Number)
  if (ends[1].length === ends[2].length) return between(build, padded(min, ends[1].length), padded(max, ends[1].length))

  const widths: Expression[] = []
  for (let width = String(min).length; width <= String(max).length; width++) {
    widths.push(between(build, padded(min, width), padded(Math.min(max, 10 ** width - 1), width)))
  }
  return build.sequence([build.repeat(digits(build, 0, 0), 0, Infinity), build.union(widths)])
}

/** The strings of digits from `low` to `high`, which have the same length. */
function between(build: Expressions, low: readonly number[], high: readonly number[]): Expression {
  if (low.length === 0) return build.emptyString
  const [lowRest, highRest] = [low.slice(1), high.slice(1)]
  const startingWith = (digit: number, rest: Expression): Expression =>
    build.sequence([digits(build, digit, digit), rest])
  if (low[0] === high[0]) return startingWith(low[0], between(build, lowRest, highRest))
  const anyRest = build.repeat(digits(build, 0, 9), lowRest.length, lowRest.length)
  const nines = lowRest.map(() => 9)
  const zeros = highRest.map(() => 0)
  return build.union([
    startingWith(low[0], between(build, lowRest, nines)),
    build.sequence([digits(build, low[0] + 1, high[0] - 1), anyRest]),
    startingWith(high[0], between(build, zeros, highRest)),
  ])
}

function digits(build: Expressions, first: number, last: number): Expression {
  return first > last ? build.nothing : build.characters([[ZERO + first, ZERO + last]])
}
