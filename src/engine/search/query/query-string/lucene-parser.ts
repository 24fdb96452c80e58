import type { RangeBounds } from '../../../mapping/field.js'
import { QuerySyntaxError, type Token, type TokenKind, tokenize, unescapeText } from './lucene-lexer.js'

export interface TextBounds extends RangeBounds {
  readonly lower?: string
  readonly upper?: string
}

export type Atom =
  /** `run` is several words with nothing between them. They are analyzed together, and each is a clause of the group. */
  | { readonly kind: 'word' | 'run' | 'prefix' | 'wildcard' | 'regexp'; readonly text: string }
  | { readonly kind: 'fuzzy'; readonly text: string; readonly fuzziness: string | undefined }
  | { readonly kind: 'phrase'; readonly text: string; readonly slop: number | undefined }
  | { readonly kind: 'range'; readonly bounds: TextBounds }
  | { readonly kind: 'group'; readonly clauses: readonly Clause[] }

export interface Clause {
  /** The operator between this clause and the one before. */
  readonly conjunction?: 'and' | 'or'
  readonly modifier?: 'plus' | 'not'
  readonly field?: string
  readonly atom: Atom
  readonly boost?: number
}

const MAX_DEPTH = 200
/** A word before one of these is not part of a run. */
const BINDS_WORD: readonly TokenKind[] = ['colon', 'star', 'tilde', 'boost', 'and', 'or']

/** Parses Lucene's classic query syntax. */
export function parseLuceneQuery(query: string): Clause[] {
  return new LuceneParser(tokenize(query)).clausesUntil('end', 0)
}

class LuceneParser {
  private place = 0

  constructor(private readonly tokens: readonly Token[]) {}

  clausesUntil(closer: TokenKind, depth: number): Clause[] {
    if (depth > MAX_DEPTH) throw new QuerySyntaxError(`Groups nest more than ${MAX_DEPTH} deep`, this.peek().offset)
    const clauses: Clause[] = []
    do {
      if (this.seesFreeWord(0) && this.seesFreeWord(1)) clauses.push({ atom: this.run() })
      else {
        const conjunction = clauses.length > 0 ? this.takeKind('and', 'or') : undefined
        clauses.push({ conjunction, modifier: this.takeKind('plus', 'not'), ...this.clause(depth) })
      }
    } while (!this.take(closer))
    return clauses
  }

  private seesFreeWord(ahead: number): boolean {
    return this.peek(ahead).kind === 'term' && !BINDS_WORD.includes(this.peek(ahead + 1).kind)
  }

  private run(): Atom {
    const words: string[] = []
    while (this.seesFreeWord(0)) words.push(plainText(this.expect('term')))
    return { kind: 'run', text: words.join(' ') }
  }

  private clause(depth: number): Clause {
    const named = this.peek(1).kind === 'colon' ? this.take('term', 'star') : undefined
    if (named) this.expect('colon')
    const field = named && plainText(named)
    if (this.take('open'))
      return { field, atom: { kind: 'group', clauses: this.clausesUntil('close', depth + 1) }, boost: this.boost() }
    if (this.peek().kind === 'range-open') return { field, atom: this.range(), boost: this.boost() }
    const token = this.expect('term', 'star', 'prefix', 'wildcard', 'regexp', 'bare-operator', 'quoted')
    const earlyBoost = this.boost()
    const tilde = this.take('tilde')?.text.slice(1)
    return { field, atom: termAtom(token, tilde), boost: earlyBoost ?? this.boost() }
  }

  private range(): Atom {
    const includeLower = this.expect('range-open').text === '['
    const lower = this.bound()
    this.expect('to')
    const upper = this.bound()
    return {
      kind: 'range',
      bounds: { lower, upper, includeLower, includeUpper: this.expect('range-close').text === ']' },
    }
  }

  private bound(): string | undefined {
    const token = this.expect('bound', 'quoted', 'to')
    return token.text === '*' ? undefined : plainText(token)
  }

  private boost(): number | undefined {
    const token = this.take('boost')
    return token && Math.fround(Number(token.text.slice(1)))
  }

  private peek(ahead = 0): Token {
    return this.tokens[Math.min(this.place + ahead, this.tokens.length - 1)]
  }

  private take(...kinds: TokenKind[]): Token | undefined {
    return kinds.includes(this.peek().kind) ? this.tokens[this.place++] : undefined
  }

  private takeKind<Kind extends TokenKind>(...kinds: Kind[]): Kind | undefined {
    return this.take(...kinds)?.kind as Kind | undefined
  }

  private expect(...kinds: TokenKind[]): Token {
    const token = this.take(...kinds)
    if (token) return token
    throw new QuerySyntaxError(`Found an unexpected [${this.peek().text}]`, this.peek().offset)
  }
}

function plainText({ kind, text, offset }: Token): string {
  return unescapeText(kind === 'quoted' ? text.slice(1, -1) : text, offset)
}

/** @param tilde What follows a `~`. It means nothing after a pattern. */
function termAtom(token: Token, tilde: string | undefined): Atom {
  const { kind, text } = token
  if (kind === 'quoted') {
    const slop = tilde ? Math.trunc(Number(tilde.replace(/[fd]$/i, ''))) : Number.NaN
    return {
      kind: 'phrase',
      text: plainText(token),
      slop: Number.isNaN(slop) ? undefined : Math.min(slop, 2 ** 31 - 1),
    }
  }
  if (kind === 'star' || kind === 'wildcard') return { kind: 'wildcard', text }
  if (kind === 'regexp') return { kind, text: text.slice(1, -1) }
  if (kind === 'prefix') return { kind, text: plainText(token).slice(0, -1) }
  const word = kind === 'bare-operator' ? text[0] : plainText(token)
  return tilde === undefined
    ? { kind: 'word', text: word }
    : { kind: 'fuzzy', text: word, fuzziness: tilde || undefined }
}
