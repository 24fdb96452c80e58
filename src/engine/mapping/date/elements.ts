import { type DateParts, type Moment, PARTS, type Part } from './date-parts.js'

export const NO_MATCH = -1

/** One piece of a date format. */
export interface Element {
  /** Reads at `start` into `parts`, and returns the place after what it read, or `NO_MATCH`. */
  parse(text: string, start: number, parts: DateParts): number
  print(moment: Moment): string
  /** Set on a number that always has this many digits. */
  readonly width?: number
  /** On a number of varying width: the same, but leaving so many digits for the numbers that touch it. */
  readonly leaving?: (digits: number) => Element
}

/** `whenLong` is Java's EXCEEDS_PAD: a plus is written, and required, once there are more digits than the least. */
type Sign = 'never' | 'whenNegative' | 'whenLong'

export function number(part: Part, least: number, most = least, sign: Sign = 'never', reserved = 0): Element {
  return {
    width: least === most && sign === 'never' ? least : undefined,
    leaving: least === most ? undefined : (digits) => number(part, least, most, sign, digits),
    parse(text, start, parts) {
      const plus = text[start] === '+' && sign === 'whenLong'
      const minus = text[start] === '-' && sign !== 'never'
      const first = plus || minus ? start + 1 : start
      const available = countDigits(text, first, most + reserved)
      const length = Math.max(least, available - reserved)
      if (available < least || (sign === 'whenLong' && !minus && plus !== length > least)) return NO_MATCH
      const value = Number(text.slice(first, first + length))
      if (minus && value === 0) return NO_MATCH
      return setPart(parts, part, minus ? -value : value, first + length)
    },
    print(moment) {
      const value = PARTS[part](moment)
      const digits = String(Math.abs(value)).padStart(least, '0')
      if (value < 0) return `-${digits}`
      return sign === 'whenLong' && digits.length > least ? `+${digits}` : digits
    },
  }
}

/** A year from 2000 to 2099. */
export function twoDigitYear(part: Part): Element {
  return {
    width: 2,
    parse: (text, start, parts) =>
      countDigits(text, start, 2) < 2
        ? NO_MATCH
        : setPart(parts, part, 2000 + Number(text.slice(start, start + 2)), start + 2),
    print: (moment) => String(Math.abs(PARTS[part](moment)) % 100).padStart(2, '0'),
  }
}

/** The digits after a second's decimal point. Beyond the `printed` ones, zeros at the end are left out. */
export function fraction(least: number, most: number, printed = least, mostPrinted = printed): Element {
  return {
    width: least === most ? least : undefined,
    parse(text, start, parts) {
      const length = countDigits(text, start, most)
      if (length < least) return NO_MATCH
      return setPart(parts, 'nano', Number(text.slice(start, start + length).padEnd(9, '0')), start + length)
    },
    print: (moment) =>
      String(PARTS.nano(moment)).padStart(9, '0').slice(0, mostPrinted).replace(/0+$/, '').padEnd(printed, '0'),
  }
}

/** A part written as a word. The first of `names` has the value `firstValue`. */
export function word(part: Part, names: readonly string[], firstValue: number): Element {
  return {
    parse(text, start, parts) {
      const place = names.findLastIndex((name) => text.startsWith(name, start))
      return place < 0 ? NO_MATCH : setPart(parts, part, firstValue + place, start + names[place].length)
    },
    print: (moment) => names[PARTS[part](moment) - firstValue],
  }
}

export function literal(content: string): Element {
  return {
    parse: (text, start) => (text.startsWith(content, start) ? start + content.length : NO_MATCH),
    print: () => content,
  }
}

export function sequence(...pieces: (Element | string)[]): Element {
  const elements = pieces.map((piece) => (typeof piece === 'string' ? literal(piece) : piece))
  return {
    parse(text, start, parts) {
      let place = start
      for (let element = 0; element < elements.length && place !== NO_MATCH; element++) {
        place = elements[element].parse(text, place, parts)
      }
      return place
    },
    print(moment) {
      let text = ''
      for (const element of elements) text += element.print(moment)
      return text
    },
  }
}

/** Always printed, and read if it is there. */
export function optional(...pieces: (Element | string)[]): Element {
  return either(sequence(...pieces), literal(''))
}

/** Reads the first choice that fits, and prints the first. */
export function either(...choices: Element[]): Element {
  return {
    parse(text, start, parts) {
      for (const choice of choices) {
        const attempt = { ...parts }
        const end = choice.parse(text, start, attempt)
        if (end === NO_MATCH) continue
        Object.assign(parts, attempt)
        return end
      }
      return NO_MATCH
    },
    print: choices[0].print,
  }
}

/** Reads as one element and prints as another. */
export function printedAs(parser: Element, printer: Element): Element {
  return { parse: parser.parse, print: printer.print }
}

function countDigits(text: string, start: number, most: number): number {
  let count = 0
  while (count < most && text[start + count] >= '0' && text[start + count] <= '9') count++
  return count
}

/** A part that a text holds twice must be the same both times. */
function setPart(parts: DateParts, part: Part, value: number, end: number): number {
  if (parts[part] !== undefined && parts[part] !== value) return NO_MATCH
  parts[part] = value
  return end
}
