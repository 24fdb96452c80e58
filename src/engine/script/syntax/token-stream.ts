import type { EngineError } from '../../errors.js'
import { isTypeName } from '../library/registry.js'
import { compileError, type Token, tokenize } from './lexer.js'
import type { Declared } from './tree.js'

const KEYWORDS = new Set(
  'if in else while do for continue break return new try catch throw this instanceof true false null'.split(' '),
)
const PACKAGE = /^java\.(?:lang|util|time)\.(?:(?:format|temporal|stream|function|regex)\.)?/
/** As in `java.time.format.DateTimeFormatter`. */
const MAX_NAME_PARTS = 4
const MAX_NESTING = 200

/** A cursor over a script's tokens, with the small pieces of grammar that statements and expressions share. */
export class TokenStream {
  private readonly tokens: Token[]
  private place = 0
  private depth = 0

  constructor(source: string) {
    this.tokens = tokenize(source)
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.place + ahead, this.tokens.length - 1)]
  }

  next(): Token {
    const token = this.peek()
    this.place++
    return token
  }

  /** Whether a symbol or a keyword comes there. */
  sees(text: string, ahead = 0): boolean {
    const token = this.peek(ahead)
    return token.text === text && token.kind !== 'string'
  }

  take(text: string): boolean {
    const found = this.sees(text)
    if (found) this.place++
    return found
  }

  expect(text: string): void {
    if (!this.take(text)) throw this.unexpected(`[${text}]`)
  }

  unexpected(wanted: string): EngineError {
    const { offset, text } = this.peek()
    return compileError(offset, `unexpected token [${text}], was expecting ${wanted}.`)
  }

  seesName(ahead = 0): boolean {
    const { kind, text } = this.peek(ahead)
    return kind === 'word' && !KEYWORDS.has(text)
  }

  name(): string {
    if (!this.seesName()) throw this.unexpected('a name')
    return this.next().text
  }

  /** The type that begins there, if one does, and how many tokens it takes. */
  peekType(ahead = 0): { name: string; length: number } | undefined {
    let found: { name: string; length: number } | undefined
    const parts: string[] = []
    for (let at = ahead; this.peek(at).kind === 'word' && parts.length < MAX_NAME_PARTS; at += 2) {
      parts.push(this.peek(at).text)
      const name = parts.join('.').replace(PACKAGE, '')
      if (isTypeName(name)) found = { name, length: at - ahead + 1 }
      if (!this.sees('.', at + 1)) break
    }
    while (found && this.sees('[', ahead + found.length) && this.sees(']', ahead + found.length + 1))
      found = { name: `${found.name}[]`, length: found.length + 2 }
    return found
  }

  type(): string {
    const type = this.peekType()
    const { offset, text } = this.peek()
    if (!type) throw compileError(offset, `the type [${text}] does not exist, or Limber's Painless does not support it`)
    this.place += type.length
    return type.name
  }

  /** Whether a type and a name come next. Two names in a row can be nothing else, even if the type is unknown. */
  seesDeclaration(): boolean {
    return this.seesName() && this.seesName(this.peekType()?.length ?? 1)
  }

  /** A name, which is a `def` unless a type comes first. */
  declared(): Declared {
    const type = this.seesDeclaration() ? this.type() : 'def'
    return { type, offset: this.peek().offset, name: this.name() }
  }

  /** Items between commas, and then the closing symbol. */
  listUntil<Item>(closer: string, read: () => Item): Item[] {
    const items: Item[] = []
    if (this.take(closer)) return items
    do items.push(read())
    while (this.take(','))
    this.expect(closer)
    return items
  }

  nested<Node>(read: () => Node): Node {
    if (++this.depth > MAX_NESTING) throw compileError(this.peek().offset, 'The script nests too deeply')
    const node = read()
    this.depth--
    return node
  }
}
