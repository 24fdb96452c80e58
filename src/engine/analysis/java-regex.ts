import type { RE2JS, Matcher as Re2Matcher } from 're2js'
import { illegalArgument, unsupported } from '../errors.js'
import { Re2Syntax, syntaxError } from './java-syntax.js'
import { loadRe2 } from './libraries.js'

const FLAGS =
  'CASE_INSENSITIVE COMMENTS DOTALL LITERAL MULTILINE UNICODE_CASE UNICODE_CHARACTER_CLASS UNIX_LINES'.split(' ')

/** A regular expression in Java's syntax that runs in linear time. What only backtracking can do is refused. */
export class JavaRegex {
  private readonly syntax: Re2Syntax
  private readonly compiled: RE2JS

  /** @param flagNames Java's names, joined by `|`. */
  constructor(pattern: string, flagNames = '') {
    const flags = new Set(flagNames.toUpperCase().replace('_CHAR_', '_CHARACTER_').split('|').filter(Boolean))
    for (const flag of flags) {
      if (flag === 'CANON_EQ') throw unsupported(`The regular expression flag [${flag}]`)
      if (!FLAGS.includes(flag)) throw illegalArgument(`Unknown regex flag [${flag}]`)
    }
    const re2 = loadRe2()
    this.syntax = flags.has('LITERAL') ? new Re2Syntax(re2.quote(pattern), new Set()) : new Re2Syntax(pattern, flags)
    const { source } = this.syntax
    const bits =
      (flags.has('CASE_INSENSITIVE') ? re2.CASE_INSENSITIVE : 0) |
      (flags.has('MULTILINE') ? re2.MULTILINE : 0) |
      (/\(\?<[=!]/.test(source) ? re2.LOOKBEHINDS : 0)
    try {
      this.compiled = re2.compile(source, bits)
    } catch (error) {
      throw syntaxError(pattern, (error as Error).message)
    }
  }

  get groupCount(): number {
    return this.syntax.groups.length - 1
  }

  get groupNames(): string[] {
    return Object.keys(this.compiled.namedGroups())
  }

  matcher(text: string): Matcher {
    return new Matcher(text, this.compiled.matcher(text), this.syntax)
  }
}

/** Java's class of that name. Offsets count UTF-16 units, and are -1 for a group that took no part in the match. */
export class Matcher {
  private next = 0

  constructor(
    private readonly text: string,
    private readonly inner: Re2Matcher,
    private readonly syntax: Re2Syntax,
  ) {}

  /** Moves to the next match. */
  find(): boolean {
    return this.settle(this.next <= this.text.length && this.inner.find(this.next))
  }

  lookingAt(): boolean {
    return this.settle(this.inner.lookingAt())
  }

  matches(): boolean {
    return this.settle(this.inner.matches() && this.end() === this.text.length)
  }

  start(group: number | string = 0): number {
    return this.inner.start(this.numbered(group))
  }

  end(group: number | string = 0): number {
    const mark = group === 0 ? this.syntax.endMarks.find((each) => this.inner.start(each) >= 0) : undefined
    return this.inner.end(mark ?? this.numbered(group))
  }

  group(group: number | string = 0): string | null {
    return this.start(group) < 0 ? null : this.text.slice(this.start(group), this.end(group))
  }

  private numbered(group: number | string): number | string {
    return typeof group === 'number' ? this.syntax.groups[group] : group
  }

  /** After an empty match, the search goes on from the next character. */
  private settle(found: boolean): boolean {
    if (!found) return false
    const end = this.end()
    this.next = end > this.start() ? end : end + ((this.text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1)
    return true
  }
}
