import { type EngineError, illegalArgument } from '../../errors.js'
import { position } from '../runtime/failure.js'

export interface Token {
  readonly kind: 'word' | 'number' | 'string' | 'regex' | 'symbol' | 'end'
  /** For a string, what it stands for. */
  readonly text: string
  readonly offset: number
}

const SPACE = /[ \t\r\n]+|\/\/[^\r\n]*|\/\*[\s\S]*?\*\//y
const WORD = /[_a-zA-Z][_a-zA-Z0-9]*/y
const NUMBER = /0[xX][0-9a-fA-F]+[lL]?|\d+[lL]|\d+(\.\d+)?([eE][+-]?\d+)?[fFdD]?/y
/** After a dot, as in `list.0.name`. */
const LIST_INDEX = /\d+/y
const STRING = /"(?:[^"\\]|\\["\\])*"|'(?:[^'\\]|\\['\\])*'/y
const REGEX = /\/(?:[^/\\\n]|\\[^\n])+\/[cilmsUux]*/y
const SYMBOL = /(?:>>>|>>|<<)=?|===|!==|==~|=~|\?[.:]|::|->|\+\+|--|&&|\|\||[-+*/%&|^=!<>]=?|[{}[\]().,;?:~]/y

export function compileError(offset: number, reason: string): EngineError {
  position.offset = offset
  return illegalArgument(reason)
}

export function tokenize(source: string): Token[] {
  const tokens: Token[] = []
  for (let offset = 0; offset < source.length; ) {
    SPACE.lastIndex = offset
    if (SPACE.test(source)) {
      offset = SPACE.lastIndex
      continue
    }
    const [kind, text] = readToken(source, offset, tokens.at(-1))
    tokens.push({ kind, text: kind === 'string' ? text.slice(1, -1).replace(/\\(.)/g, '$1') : text, offset })
    offset += text.length
  }
  tokens.push({ kind: 'end', text: '<EOF>', offset: source.length })
  return tokens
}

function readToken(source: string, offset: number, previous: Token | undefined): [Token['kind'], string] {
  const followsDot = previous?.kind === 'symbol' && previous.text.endsWith('.')
  const candidates: [Token['kind'], RegExp][] = [
    ['word', WORD],
    ['number', followsDot ? LIST_INDEX : NUMBER],
    ['string', STRING],
  ]
  if (!endsValue(previous)) candidates.push(['regex', REGEX])
  candidates.push(['symbol', SYMBOL])
  for (const [kind, pattern] of candidates) {
    pattern.lastIndex = offset
    const match = pattern.exec(source)
    if (match) return [kind, match[0]]
  }
  const character = source[offset]
  const hint = `'"`.includes(character)
    ? ` The string is not closed, or has an escape other than [\\\\] and [\\${character}].`
    : ''
  throw compileError(offset, `unexpected character [${character}].${hint}`)
}

/** After a value a slash divides. Anywhere else it opens a regular expression. */
function endsValue(token: Token | undefined): boolean {
  if (token?.kind === 'symbol') return [')', ']', '++', '--'].includes(token.text)
  return token !== undefined && !(token.kind === 'word' && token.text === 'return')
}
