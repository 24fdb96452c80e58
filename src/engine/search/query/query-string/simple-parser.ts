import { illegalArgument } from '../../../errors.js'

/** In the order of Lucene's bits, from the lowest, for `flags` given as a number. */
export const SIMPLE_FLAGS = [
  'AND',
  'NOT',
  'OR',
  'PREFIX',
  'PHRASE',
  'PRECEDENCE',
  'ESCAPE',
  'WHITESPACE',
  'FUZZY',
  'NEAR',
] as const

export type SimpleFlag = (typeof SIMPLE_FLAGS)[number]

export type SimpleItem =
  | { readonly kind: 'operator'; readonly operator: 'and' | 'or' }
  /** An empty phrase or group. It cancels the operator before it. */
  | { readonly kind: 'empty' }
  | ({ readonly negated: boolean } & SimpleOperand)

export type SimpleOperand =
  | { readonly kind: 'word' | 'prefix'; readonly text: string }
  /** The distance is a phrase's slop, or a word's edits. */
  | { readonly kind: 'phrase' | 'fuzzy'; readonly text: string; readonly distance: number }
  | { readonly kind: 'group'; readonly items: readonly SimpleItem[] }

const MAX_DEPTH = 200
const DEFAULT_DISTANCE = 2

/** The characters that end a word, each with the flag that gives it its meaning. */
const SEPARATORS = new Map<string, SimpleFlag>([
  ['"', 'PHRASE'],
  ['|', 'OR'],
  ['+', 'AND'],
  ['(', 'PRECEDENCE'],
  [')', 'PRECEDENCE'],
  ...[...' \t\n\r'].map((space) => [space, 'WHITESPACE'] as const),
])

/** Parses the syntax of `simple_query_string`, in which nothing is an error: what makes no sense is passed over. */
export function parseSimpleQuery(query: string, flags: ReadonlySet<SimpleFlag>, depth = 0): SimpleItem[] {
  if (depth > MAX_DEPTH) throw illegalArgument(`[simple_query_string] nests groups more than ${MAX_DEPTH} deep`)
  return new SimpleParser(query, flags, depth).items()
}

class SimpleParser {
  private place = 0
  /** Where each group that is closed ends, by where it begins. */
  private readonly groupEnds = new Map<number, number>()

  constructor(
    private readonly query: string,
    private readonly flags: ReadonlySet<SimpleFlag>,
    private readonly depth: number,
  ) {
    const open: number[] = []
    for (let at = 0; at < query.length; at += this.escapesAt(at) ? 2 : 1) {
      if (query[at] === '(') open.push(at)
      else if (query[at] === ')') this.groupEnds.set(open.pop() ?? -1, at)
    }
  }

  items(): SimpleItem[] {
    const items: SimpleItem[] = []
    while (this.place < this.query.length) {
      let negated = false
      for (; this.sees('-', 'NOT'); this.place++) negated = !negated
      const item = this.item()
      if (item) items.push(item.kind === 'operator' || item.kind === 'empty' ? item : { ...item, negated })
    }
    return items
  }

  private item(): SimpleOperand | SimpleItem | undefined {
    if (this.sees('(', 'PRECEDENCE')) return this.group()
    if (this.sees('"', 'PHRASE')) return this.phrase()
    if (!this.atSeparator()) return this.word()
    const separator = this.query[this.place++]
    return '+|'.includes(separator) ? { kind: 'operator', operator: separator === '+' ? 'and' : 'or' } : undefined
  }

  private group(): SimpleOperand | { kind: 'empty' } | undefined {
    const end = this.groupEnds.get(this.place++)
    if (end === undefined) return undefined
    const inside = this.query.slice(this.place, end)
    this.place = end + 1
    return inside === ''
      ? { kind: 'empty' }
      : { kind: 'group', items: parseSimpleQuery(inside, this.flags, this.depth + 1) }
  }

  private phrase(): SimpleOperand | { kind: 'empty' } | undefined {
    const start = ++this.place
    const text = this.readUntil(() => this.query[this.place] === '"')
    if (this.place >= this.query.length) {
      this.place = start
      return undefined
    }
    this.place++
    if (!this.sees('~', 'NEAR')) return text === '' ? { kind: 'empty' } : { kind: 'phrase', text, distance: 0 }
    const distance = this.place + 1 < this.query.length ? this.distance() : 0
    // Lucene loses the character after a slop, even if it is an operator.
    this.place++
    return { kind: 'phrase', text, distance }
  }

  private word(): SimpleOperand | undefined {
    const start = this.place
    let endsInStar = false
    const text = this.readUntil(() => {
      if (this.atSeparator() || (this.place > start && this.sees('~', 'FUZZY'))) return true
      endsInStar = this.place > start && this.sees('*', 'PREFIX')
      return false
    })
    if (text === '') return undefined
    if (!this.sees('~', 'FUZZY'))
      return endsInStar ? { kind: 'prefix', text: text.slice(0, -1) } : { kind: 'word', text }
    const distance = Math.min(this.distance(), DEFAULT_DISTANCE)
    return distance === 0 ? { kind: 'word', text } : { kind: 'fuzzy', text, distance }
  }

  /** The number after a `~`. */
  private distance(): number {
    const start = ++this.place
    while (this.place < this.query.length && !this.atSeparator()) this.place++
    const text = this.query.slice(start, this.place)
    if (text === '') return DEFAULT_DISTANCE
    return /^\+?\d+$/.test(text) && Number(text) < 2 ** 31 ? Number(text) : 0
  }

  /** `isEnd` is not asked about an escaped character. */
  private readUntil(isEnd: () => boolean): string {
    let text = ''
    while (this.place < this.query.length && !isEnd()) {
      if (this.escapesAt(this.place)) this.place++
      text += this.query[this.place++] ?? ''
    }
    return text
  }

  private escapesAt(place: number): boolean {
    return this.query[place] === '\\' && this.flags.has('ESCAPE')
  }

  private sees(character: string, flag: SimpleFlag): boolean {
    return this.query[this.place] === character && this.flags.has(flag)
  }

  private atSeparator(): boolean {
    const flag = SEPARATORS.get(this.query[this.place])
    return flag !== undefined && this.flags.has(flag)
  }
}
