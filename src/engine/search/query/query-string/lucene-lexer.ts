import { EngineError } from '../../../errors.js'

export type TokenKind =
  | 'and'
  | 'or'
  | 'not'
  | 'plus'
  | 'bare-operator'
  | 'open'
  | 'close'
  | 'colon'
  | 'star'
  | 'boost'
  | 'quoted'
  | 'term'
  | 'tilde'
  | 'prefix'
  | 'wildcard'
  | 'regexp'
  | 'range-open'
  | 'range-close'
  | 'to'
  | 'bound'
  | 'end'

export interface Token {
  readonly kind: TokenKind
  /** As it was typed, escapes and all. */
  readonly text: string
  readonly offset: number
}

type Rules = readonly (readonly [TokenKind, RegExp])[]

const SPACE = /[ \t\n\r\u3000]*/y
const START = String.raw`(?:[^ \t\n\r\u3000+\-!():^[\]"{}~*?\\/]|\\[^])`
const REST = `(?:${START}|[-+])`
const QUOTED = /"(?:[^"\\]|\\[\s\S])*"/y

// The longest match wins, and of those the first.
const RULES: Rules = [
  ['and', /AND|&&/y],
  ['or', /OR|\|\|/y],
  ['not', /NOT|!|-/y],
  ['plus', /\+/y],
  ['bare-operator', /[-+!][ \t\n\r\u3000]/y],
  ['open', /\(/y],
  ['close', /\)/y],
  ['colon', /:/y],
  ['star', /\*/y],
  ['boost', /\^\d+(?:\.\d+)?/y],
  ['quoted', QUOTED],
  ['term', new RegExp(`${START}${REST}*`, 'y')],
  ['tilde', new RegExp(String.raw`~(?:\d+(?:\.\d+)?)?${REST}*`, 'y')],
  ['prefix', new RegExp(`${START}${REST}*\\*`, 'y')],
  ['wildcard', new RegExp(`(?:${START}|[*?])(?:${REST}|[*?])*`, 'y')],
  ['regexp', /\/(?:\\\/|[^/])*\//y],
  ['range-open', /[[{]/y],
]
const RANGE_RULES: Rules = [
  ['to', /TO/y],
  ['range-close', /[\]}]/y],
  ['quoted', /"(?:\\"|[^"])+"/y],
  ['bound', /[^ \]}]+/y],
]

/** It is the cause of the error that the client sees, which quotes the query. */
export class QuerySyntaxError extends EngineError {
  constructor(problem: string, offset?: number) {
    super('parse_exception', offset === undefined ? problem : `${problem} at column ${offset}`)
  }
}

export function tokenize(query: string): Token[] {
  const tokens: Token[] = []
  let rules = RULES
  for (let offset = skipSpace(query, 0); offset < query.length; ) {
    const token = longestMatch(rules, query, offset)
    if (token.kind === 'range-open' || token.kind === 'range-close')
      rules = token.kind === 'range-open' ? RANGE_RULES : RULES
    tokens.push(token)
    offset = skipSpace(query, offset + token.text.length)
  }
  tokens.push({ kind: 'end', text: '<EOF>', offset: query.length })
  return tokens
}

function skipSpace(query: string, offset: number): number {
  SPACE.lastIndex = offset
  SPACE.test(query)
  return SPACE.lastIndex
}

function longestMatch(rules: Rules, query: string, offset: number): Token {
  let best: Token | undefined
  for (const [kind, pattern] of rules) {
    pattern.lastIndex = offset
    const text = pattern.exec(query)?.[0] ?? ''
    if (text.length > (best?.text.length ?? 0)) best = { kind, text, offset }
  }
  if (best) return best
  throw new QuerySyntaxError(
    `Found an unmatched or misplaced [${query[offset]}], which a backslash would make plain text,`,
    offset,
  )
}

/** Drops the backslashes, and reads `\u00e9` as a character. */
export function unescapeText(text: string, offset: number): string {
  return text.replace(/\\(u[0-9a-fA-F]{4}|[\s\S]?)/g, (_whole, escaped: string) => {
    if (escaped === '' || escaped === 'u') throw new QuerySyntaxError('Found an incomplete escape', offset)
    return escaped.length === 1 ? escaped : String.fromCharCode(Number.parseInt(escaped.slice(1), 16))
  })
}
