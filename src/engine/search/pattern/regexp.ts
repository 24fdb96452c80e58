import { type EngineError, illegalArgument } from '../../errors.js'
import type { TermAutomaton } from '../../segment/term-dictionary.js'
import { type CharacterRange, type Expression, Expressions, MAX_CODE_POINT, tooComplex } from './expression.js'
import { LazyAutomaton } from './lazy-automaton.js'
import { spellingsOf } from './letter-case.js'
import { numberInterval } from './number-interval.js'

/** The operators that the `flags` option can turn off: `@`, `~`, `#`, `&` and `<1-9>`. */
export const REGEXP_FLAGS = ['ANYSTRING', 'COMPLEMENT', 'EMPTY', 'INTERSECTION', 'INTERVAL'] as const

export type RegexpFlag = (typeof REGEXP_FLAGS)[number]

export interface RegexpOptions {
  /** Defaults to all. */
  readonly flags?: readonly RegexpFlag[]
  readonly ignoreCase?: boolean
  readonly maxStates?: number
}

const MAX_NESTING = 200
const MAX_REPEATS = 20
/** Whatever `index.max_regex_length` says, and where it does not apply. */
const MAX_LENGTH = 1_000_000

// biome-ignore format: one class a line
const SHORTHANDS: Record<string, readonly CharacterRange[] | undefined> = {
  d: [[0x30, 0x39]],
  s: [[0x09, 0x0a], [0x0d, 0x0d], [0x20, 0x20]],
  w: [[0x30, 0x39], [0x41, 0x5a], [0x5f, 0x5f], [0x61, 0x7a]],
}

/** Lucene's syntax, which is not JavaScript's: a pattern must match the whole term, and `^` and `$` are plain characters. */
export function regexpAutomaton(pattern: string, options: RegexpOptions = {}): TermAutomaton {
  if (pattern.length > MAX_LENGTH) throw tooComplex(`A pattern may have at most ${MAX_LENGTH} characters`)
  const expressions = new Expressions()
  return new LazyAutomaton(expressions, new RegexpParser(pattern, expressions, options).parse(), options.maxStates)
}

class RegexpParser {
  private readonly characters: string[]
  private position = 0
  private nesting = 0

  constructor(
    pattern: string,
    private readonly build: Expressions,
    private readonly options: RegexpOptions,
  ) {
    this.characters = [...pattern]
  }

  parse(): Expression {
    if (this.characters.length === 0) return this.build.emptyString
    const expression = this.union()
    if (this.peek() !== undefined) throw this.expected('end-of-string')
    return expression
  }

  private union(): Expression {
    if (++this.nesting > MAX_NESTING) throw illegalArgument(`The pattern nests more than ${MAX_NESTING} groups`)
    const members = [this.intersection()]
    while (this.accept('|')) members.push(this.intersection())
    this.nesting--
    return this.build.union(members)
  }

  private intersection(): Expression {
    const members = [this.sequence()]
    while (this.accept('&', 'INTERSECTION')) members.push(this.sequence())
    return this.build.intersection(members)
  }

  private sequence(): Expression {
    const endings = [undefined, ')', '|', this.allows('INTERSECTION') ? '&' : undefined]
    const parts = [this.repetition()]
    while (!endings.includes(this.peek())) parts.push(this.repetition())
    return this.build.sequence(parts)
  }

  private repetition(): Expression {
    let complemented = false
    while (this.accept('~', 'COMPLEMENT')) complemented = !complemented
    let expression = complemented ? this.build.complement(this.atom()) : this.atom()
    for (let repeats = 0; ; repeats++) {
      if (repeats > MAX_REPEATS) throw tooComplex(`The pattern has more than ${MAX_REPEATS} repeat signs in a row`)
      if (this.accept('?')) expression = this.build.repeat(expression, 0, 1)
      else if (this.accept('*')) expression = this.build.repeat(expression, 0, Infinity)
      else if (this.accept('+')) expression = this.build.repeat(expression, 1, Infinity)
      else if (this.accept('{')) expression = this.counted(expression)
      else return expression
    }
  }

  private counted(body: Expression): Expression {
    const min = this.digits()
    if (min === undefined) throw this.expected('integer')
    const max = this.accept(',') ? (this.digits() ?? Infinity) : min
    if (!this.accept('}')) throw this.expected("'}'")
    if (min > max) throw illegalArgument(`invalid repetition range(out of order): ${min}..${max}`)
    return this.build.repeat(body, min, max)
  }

  private atom(): Expression {
    const { build } = this
    if (this.accept('.')) return build.anyCharacter
    if (this.accept('#', 'EMPTY')) return build.nothing
    if (this.accept('@', 'ANYSTRING')) return build.anyString
    if (this.accept('[')) return this.characterClass()
    if (this.accept('"'))
      return build.sequence([...this.textUntil('"')].map((character) => build.characters(this.spellings(character))))
    if (this.accept('<', 'INTERVAL')) return numberInterval(build, this.textUntil('>'))
    if (!this.accept('(')) return build.characters(this.shorthand() ?? this.spellings(this.literal()))
    if (this.accept(')')) return build.emptyString
    const group = this.union()
    if (!this.accept(')')) throw this.expected("')'")
    return group
  }

  private characterClass(): Expression {
    const negated = this.accept('^')
    const ranges: CharacterRange[] = []
    do ranges.push(...(this.shorthand() ?? this.classMember()))
    while (this.peek() !== undefined && this.peek() !== ']')
    if (!this.accept(']')) throw this.expected("']'")
    return this.build.characters(negated ? invert(ranges) : ranges)
  }

  private classMember(): CharacterRange[] {
    const character = this.literal()
    if (!this.accept('-')) return this.spellings(character)
    const [first, last] = [character, this.literal()].map((end) => end.codePointAt(0) as number)
    if (first > last) throw illegalArgument(`invalid range: from (${first}) cannot be > to (${last})`)
    return [[first, last]]
  }

  private shorthand(): readonly CharacterRange[] | undefined {
    const letter = this.characters[this.position + 1] ?? ''
    if (this.peek() !== '\\' || !/^[a-z]$/i.test(letter)) return undefined
    const ranges = SHORTHANDS[letter.toLowerCase()]
    if (!ranges) throw illegalArgument(`invalid character class \\${letter}`)
    this.position += 2
    return letter === letter.toLowerCase() ? ranges : invert(ranges)
  }

  private literal(): string {
    this.accept('\\')
    if (this.peek() === undefined) throw illegalArgument('unexpected end-of-string')
    return this.characters[this.position++]
  }

  private textUntil(closing: string): string {
    const start = this.position
    const end = this.characters.indexOf(closing, start)
    this.position = end < 0 ? this.characters.length : end + 1
    if (end < 0) throw this.expected(`'${closing}'`)
    return this.characters.slice(start, end).join('')
  }

  private digits(): number | undefined {
    let digits = ''
    while (/\d/.test(this.peek() ?? '')) digits += this.characters[this.position++]
    return digits === '' ? undefined : Number(digits)
  }

  private spellings(character: string): CharacterRange[] {
    return spellingsOf(character, this.options.ignoreCase ? 'unicode' : 'none')
  }

  private peek(): string | undefined {
    return this.characters[this.position]
  }

  private accept(character: string, flag?: RegexpFlag): boolean {
    if (this.peek() !== character || (flag && !this.allows(flag))) return false
    this.position++
    return true
  }

  private allows(flag: RegexpFlag): boolean {
    return this.options.flags?.includes(flag) ?? true
  }

  private expected(what: string): EngineError {
    return illegalArgument(`expected ${what} at position ${this.position}`)
  }
}

function invert(ranges: readonly CharacterRange[]): CharacterRange[] {
  const gaps: CharacterRange[] = []
  let next = 0
  for (const [first, last] of ranges.toSorted((left, right) => left[0] - right[0])) {
    if (first > next) gaps.push([next, first - 1])
    next = Math.max(next, last + 1)
  }
  return next > MAX_CODE_POINT ? gaps : [...gaps, [next, MAX_CODE_POINT]]
}
