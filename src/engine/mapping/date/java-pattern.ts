import { illegalArgument, unsupported } from '../../errors.js'
import type { Part } from './date-parts.js'
import { type Element, fraction, literal, number, optional, sequence, twoDigitYear, word } from './elements.js'
import { type OffsetLayout, offset, zoneId, zoneName } from './zone-elements.js'

const MAX_DIGITS = 19
const MAX_NESTING = 32
const MONTHS = 'January February March April May June July August September October November December'.split(' ')
const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ')
const QUARTERS = ['1st quarter', '2nd quarter', '3rd quarter', '4th quarter']
const OFFSET_LAYOUTS: OffsetLayout[] = ['+HHmm', '+HHMM', '+HH:MM', '+HHMMss', '+HH:MM:ss']
const ZERO_OFFSETS = ['+00', '+0000', '+00:00', '+0000', '+00:00']

/** What each letter means when it is written `count` times. `undefined` is too many. */
const LETTERS: Record<string, (count: number) => Element | undefined> = {
  G: (count) => name('era', count, ['Before Christ', 'Anno Domini'], 0, ['BC', 'AD']),
  u: (count) => year('year', count),
  y: (count) => year('yearOfEra', count),
  Y: (count) => year('weekYear', count),
  Q: quarter,
  q: quarter,
  M: month,
  L: month,
  w: (count) => small('week', count),
  d: (count) => small('day', count),
  D: (count) => (count <= 3 ? number('dayOfYear', count, 3) : undefined),
  E: (count) => name('weekday', count, WEEKDAYS, 1),
  e: dayOfWeek,
  c: (count) => (count === 2 ? undefined : dayOfWeek(count)),
  a: (count) => (count === 1 ? word('halfOfDay', ['AM', 'PM'], 0) : undefined),
  H: (count) => small('hour', count),
  k: (count) => small('clockHour', count),
  K: (count) => small('hourOfHalf', count),
  h: (count) => small('clockHourOfHalf', count),
  m: (count) => small('minute', count),
  s: (count) => small('second', count),
  S: (count) => (count <= 9 ? fraction(count, count) : undefined),
  n: (count) => number('nano', count, MAX_DIGITS),
  V: (count) => (count === 2 ? zoneId : undefined),
  z: (count) => (count <= 4 ? zoneName(count === 4 ? 'long' : 'short') : undefined),
  X: (count) => (count <= 5 ? offset(OFFSET_LAYOUTS[count - 1], 'Z') : undefined),
  x: (count) => (count <= 5 ? offset(OFFSET_LAYOUTS[count - 1], ZERO_OFFSETS[count - 1]) : undefined),
  Z: (count) => {
    if (count === 4) throw unsupported('The date pattern [ZZZZ]')
    if (count < 4) return offset('+HHMM', '+0000')
    return count === 5 ? offset('+HH:MM:ss', 'Z') : undefined
  },
}

/** Compiles a pattern of Java's `DateTimeFormatter`, with English names. */
export function compilePattern(pattern: string): Element {
  const sections: Element[][] = [[]]
  const closeSection = () => {
    const section = optional(...reserveDigits(sections.pop() ?? []))
    sections[sections.length - 1].push(section)
  }
  for (const [piece] of pattern.matchAll(/([A-Za-z])\1*|'(?:[^']|'')*'|./gs)) {
    if (piece === '[') {
      if (sections.push([]) > MAX_NESTING) throw illegalArgument(`Pattern nests deeper than ${MAX_NESTING} sections`)
    } else if (piece === ']') {
      if (sections.length === 1) throw illegalArgument('Pattern invalid as it contains ] without previous [')
      closeSection()
    } else {
      sections[sections.length - 1].push(compilePiece(piece))
    }
  }
  while (sections.length > 1) closeSection()
  return sequence(...reserveDigits(sections[0]))
}

function compilePiece(piece: string): Element {
  const [letter] = piece
  if (piece === "'") throw illegalArgument('Pattern ends with an incomplete string literal')
  if (letter === "'") return literal(piece === "''" ? "'" : piece.slice(1, -1).replaceAll("''", "'"))
  if ('{}#'.includes(letter)) throw illegalArgument(`Pattern includes reserved character: '${letter}'`)
  if (!/[A-Za-z]/.test(letter)) return literal(piece)
  if ('ABFNOWgpv'.includes(letter)) throw unsupported(`The date pattern letter [${letter}]`)
  if (!(letter in LETTERS)) throw illegalArgument(`Unknown pattern letter: ${letter}`)
  const element = LETTERS[letter](piece.length)
  if (!element) throw illegalArgument(`Too many pattern letters: ${letter}`)
  return element
}

/** In `yyyyMMdd` the year may have any length, so it must leave the digits that the month and day need. */
function reserveDigits(elements: Element[]): Element[] {
  let reserved = 0
  for (let place = elements.length - 1; place >= 0; place--) {
    const { width, leaving } = elements[place]
    if (leaving && reserved > 0) elements[place] = leaving(reserved)
    reserved = width === undefined ? 0 : reserved + width
  }
  return elements
}

function year(part: Part, count: number): Element | undefined {
  if (count === 2) return twoDigitYear(part)
  return count > MAX_DIGITS ? undefined : number(part, count, MAX_DIGITS, count < 4 ? 'whenNegative' : 'whenLong')
}

function quarter(count: number): Element | undefined {
  return small('quarter', count) ?? name('quarter', count, QUARTERS, 1, ['Q1', 'Q2', 'Q3', 'Q4'])
}

function month(count: number): Element | undefined {
  return small('month', count) ?? name('month', count, MONTHS, 1)
}

function dayOfWeek(count: number): Element | undefined {
  return count <= 2 ? number('dayOfWeek', count) : name('weekday', count, WEEKDAYS, 1)
}

function small(part: Part, count: number): Element | undefined {
  return count <= 2 ? number(part, count, count === 1 ? MAX_DIGITS : 2) : undefined
}

/** Up to three letters give the short name, four the full one, and five its initial. */
function name(part: Part, count: number, full: string[], firstValue: number, short?: string[]): Element | undefined {
  if (count > 5) return undefined
  if (count <= 3 && short) return word(part, short, firstValue)
  return word(part, count === 4 ? full : full.map((each) => each.slice(0, count === 5 ? 1 : 3)), firstValue)
}
