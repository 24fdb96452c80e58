import { JavaRegex, type Matcher } from '../../analysis/java-regex.js'
import { illegalArgument } from '../../errors.js'
import { spend, spendOnItems } from '../runtime/budget.js'
import { JavaArray } from '../runtime/containers.js'
import { checkIndex, javaError } from '../runtime/failure.js'
import { JavaObject, joinTexts, type Lambda, textOf, type Value } from '../runtime/value.js'
import type { Classes } from './java-class.js'

const FLAG_NAMES: Readonly<Record<string, string>> = {
  c: 'CANON_EQ',
  i: 'CASE_INSENSITIVE',
  l: 'LITERAL',
  m: 'MULTILINE',
  s: 'DOTALL',
  U: 'UNICODE_CHARACTER_CLASS',
  u: 'UNICODE_CASE',
  x: 'COMMENTS',
}

/** A literal such as `/ab+/i`. */
export class Pattern extends JavaObject {
  readonly className = 'Pattern'
  readonly regex: JavaRegex

  constructor(
    readonly source: string,
    flags: string,
  ) {
    super()
    this.regex = new JavaRegex(source, [...flags].map((flag) => FLAG_NAMES[flag]).join('|'))
  }

  override text(): string {
    return this.source
  }
}

class Search extends JavaObject {
  readonly className = 'Matcher'
  private readonly matcher: Matcher
  private matched = false

  constructor(
    readonly pattern: Pattern,
    private readonly input: string,
  ) {
    super()
    spendOnItems(input.length)
    this.matcher = pattern.regex.matcher(input)
  }

  run(how: 'find' | 'matches' | 'lookingAt'): boolean {
    if (how !== 'find' || !this.matched) spend(this.input.length * this.pattern.source.length)
    spendOnItems(this.pattern.source.length)
    this.matched = this.matcher[how]()
    return this.matched
  }

  /** Asks about a group of the last match. */
  group<Part extends 'group' | 'start' | 'end'>(part: Part, group: number | string = 0): ReturnType<Matcher[Part]> {
    const { groupCount, groupNames } = this.pattern.regex
    if (!this.matched) throw javaError('illegal_state_exception', 'No match found')
    if (typeof group === 'number') checkIndex(group, groupCount + 1)
    else if (!groupNames.includes(group)) throw illegalArgument(`No group with name <${group}>`)
    return this.matcher[part](group) as ReturnType<Matcher[Part]>
  }

  /** The texts between the matches. After each but the last comes what `onMatch` gives, if anything. */
  pieces(limit: number, onMatch: (search: Search) => string[]): string[] {
    const search = new Search(this.pattern, this.input)
    const pieces: string[] = []
    let from = 0
    for (let count = 0; count < limit && search.run('find'); count++) {
      pieces.push(this.input.slice(from, search.group('start')), ...onMatch(search))
      from = search.group('end')
    }
    return [...pieces, this.input.slice(from)]
  }

  /** Fills in `$1` and `${name}`. */
  expand(template: string): string[] {
    spendOnItems(template.length)
    return [...template.matchAll(/\\(.)|\$(?:(\d)|\{(\w+)\})?|[^\\$]+/gs)].map(([whole, escaped, digit, name]) => {
      if (whole === '$') throw illegalArgument('Illegal group reference')
      return whole[0] === '$' ? (this.group('group', name ?? Number(digit)) ?? '') : (escaped ?? whole)
    })
  }
}

function split(pattern: Pattern, text: Value, limit = 0): JavaArray {
  const input = textOf(text)
  const parts = new Search(pattern, input).pieces(limit > 0 ? limit - 1 : Infinity, () => [])
  // Java drops the empty text before an empty match at the start and, unless told a limit, those at the end.
  const first = new Search(pattern, input)
  if (parts.length > 1 && first.run('find') && first.group('end') === 0) parts.shift()
  while (limit === 0 && input !== '' && parts.at(-1) === '') parts.pop()
  return new JavaArray('String', parts)
}

function byTemplate(limit: number): (search: Search, template: string) => string {
  return (search, template) =>
    joinTexts(
      search.pieces(limit, (match) => match.expand(template)),
      '',
    )
}

function byFunction(limit: number): (text: Value, pattern: Pattern, replacement: Lambda) => string {
  return (text, pattern, replacement) =>
    joinTexts(
      new Search(pattern, textOf(text)).pieces(limit, (match) => [textOf(replacement.call(match))]),
      '',
    )
}

export const PATTERN_CLASSES: Classes = {
  Pattern: {
    methods: {
      'Matcher matcher(CharSequence)': (pattern: Pattern, text: Value) => new Search(pattern, textOf(text)),
      'String pattern()': textOf,
      'String[] split(CharSequence)': split,
      'String[] split(CharSequence, int)': split,
    },
  },
  Matcher: {
    methods: {
      'boolean find()': (search: Search) => search.run('find'),
      'boolean matches()': (search: Search) => search.run('matches'),
      'boolean lookingAt()': (search: Search) => search.run('lookingAt'),
      'int groupCount()': ({ pattern }: Search) => pattern.regex.groupCount,
      'String group()': (search: Search) => search.group('group'),
      'String group(int)': (search: Search, group: number) => search.group('group', group),
      'String namedGroup(String)': (search: Search, name: string) => search.group('group', name),
      'int start()': (search: Search) => search.group('start'),
      'int start(int)': (search: Search, group: number) => search.group('start', group),
      'int end()': (search: Search) => search.group('end'),
      'int end(int)': (search: Search, group: number) => search.group('end', group),
      'String replaceAll(String)': byTemplate(Infinity),
      'String replaceFirst(String)': byTemplate(1),
    },
  },
  Replaceable: {
    methods: {
      'String replaceAll(Pattern, Function)': byFunction(Infinity),
      'String replaceFirst(Pattern, Function)': byFunction(1),
    },
  },
}
