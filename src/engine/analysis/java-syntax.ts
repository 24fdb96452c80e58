import { EngineError, unsupported } from '../errors.js'

/** An escape, the opening of a group or of a class, an intersection, or any one character. */
const PIECE =
  /\\Q.*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\u[\dA-Fa-f]{4}|\\.|\(\?(?:<?[=!]|>|<\w+>|[a-zA-Z-]*[:)])|&&|\[\^?\]?|./gsu
const NEEDS_BACKTRACKING = /^(\(\?>|\\[1-9kGRXZ])$/
const MAX_NESTING = 200
const ANY = '(?s:.)'

/** What goes between brackets for the classes that Java and RE2 define or spell differently. */
const CLASSES: Record<string, string> = {
  s: '\\t-\\r ',
  h: ' \\t\\xA0\\x{1680}\\x{180e}\\x{2000}-\\x{200a}\\x{202f}\\x{205f}\\x{3000}',
  v: '\\n-\\r\\x85\\x{2028}\\x{2029}',
}
const UNICODE_CLASSES: Record<string, string> = {
  ...CLASSES,
  s: '\\t-\\r\\x85\\p{Z}',
  d: '\\p{Nd}',
  w: '\\p{L}\\p{Nl}\\p{M}\\p{Nd}\\p{Pc}\\x{200c}\\x{200d}',
}
const POSIX_CLASS = /^(Lower|Upper|ASCII|Alpha|Digit|Alnum|Punct|Graph|Print|Blank|Cntrl|XDigit|Space)$/
const PROPERTY_NAMES: Record<string, string> = {
  Alphabetic: 'L',
  Letter: 'L',
  Lowercase: 'Ll',
  Uppercase: 'Lu',
  Punctuation: 'P',
}

/**
 * A pattern of Java's, rewritten for RE2.
 *
 * RE2 can look behind and cannot look ahead. But where nothing follows a lookahead, its text may as well be matched,
 * with an empty group before it to say where the match really ends. Any other lookahead is refused.
 */
export class Re2Syntax {
  readonly source: string
  /** RE2's number for each of the pattern's groups. */
  readonly groups = [0]
  /** The groups that say where a match ends. */
  readonly endMarks: number[] = []
  private readonly pieces: string[]
  private readonly classes: Record<string, string>
  private readonly dot: string
  private place = 0
  private depth = 0

  constructor(
    private readonly pattern: string,
    flags: ReadonlySet<string>,
  ) {
    const pieces = pattern.match(PIECE) ?? []
    this.pieces = flags.has('COMMENTS') ? withoutComments(pieces) : pieces
    this.classes = flags.has('UNICODE_CHARACTER_CLASS') ? UNICODE_CLASSES : CLASSES
    const lineEnds = flags.has('UNIX_LINES') ? '\\n' : '\\n\\r\\x85\\x{2028}\\x{2029}'
    // Where the pattern sets the flag itself, RE2 keeps track of what a dot means.
    const plainDot = /\(\?[a-z]*s/.test(pattern) ? '.' : `[^${lineEnds}]`
    this.dot = flags.has('DOTALL') ? ANY : plainDot
    this.source = this.readAlternatives().source
    if (this.place < this.pieces.length) throw syntaxError(pattern, 'it has a ) too many')
  }

  /** Up to the bracket that closes the group. `looksAhead` if some alternative ends in a lookahead. */
  private readAlternatives(): { source: string; looksAhead: boolean } {
    let source = ''
    let looksAhead = false
    for (let piece = this.pieces[this.place]; piece !== undefined && piece !== ')'; piece = this.pieces[this.place]) {
      const next = this.pieces[++this.place]
      if (NEEDS_BACKTRACKING.test(piece)) throw this.refusal(piece)
      if (/^[*+?}]$/.test(piece) && next === '+') throw this.refusal(`${piece}+`)
      if (piece[0] === '(' && !piece.endsWith(')')) {
        const group = this.nested(() => this.readGroup(piece))
        source += group.source
        looksAhead ||= group.looksAhead
      } else if (piece[0] === '[') {
        source += this.readClass(piece)
      } else if (piece[0] === '\\') {
        const { members, whole } = this.translateEscape(piece)
        source += whole ?? members
      } else {
        source += piece === '.' ? this.dot : piece
      }
    }
    return { source, looksAhead }
  }

  private nested<Result>(read: () => Result): Result {
    if (++this.depth > MAX_NESTING) throw syntaxError(this.pattern, `it nests more than ${MAX_NESTING} brackets`)
    const result = read()
    this.depth--
    return result
  }

  private readGroup(opening: string): { source: string; looksAhead: boolean } {
    const number = this.groups.length + this.endMarks.length
    const isLookahead = opening === '(?=' || opening === '(?!'
    if (isLookahead) this.endMarks.push(number)
    else if (opening === '(' || /^\(\?<\w/.test(opening)) this.groups.push(number)
    const first = this.place
    const inner = this.readAlternatives()
    const isOneCharacter =
      this.place === first + 1 || /^\[[^\]]*\]$/.test(this.pieces.slice(first, this.place).join(''))
    if (this.pieces[this.place++] !== ')') throw syntaxError(this.pattern, 'it lacks a )')

    const looksAhead = isLookahead || inner.looksAhead
    const isLast = ['|', ')', undefined].includes(this.pieces[this.place])
    if (looksAhead && (!isLast || (inner.looksAhead && opening !== '(?:')))
      throw this.refusal('a lookahead with more after it')
    if (opening === '(?=') return { source: `()(?:${inner.source})`, looksAhead }
    if (opening !== '(?!') return { source: `${opening}${inner.source})`, looksAhead }
    if (!isOneCharacter || /^(\$|\^|\\[bBzA])$/.test(inner.source))
      throw this.refusal('a negative lookahead of more than one character')
    return { source: `()(?:${ANY}(?<!${inner.source})|\\z)`, looksAhead }
  }

  /** An intersection matches a character of its first part, and then looks back at it for each of the others. */
  private readClass(opening: string): string {
    const parts = [{ members: opening.endsWith(']') ? '\\]' : '', others: [] as string[] }]
    for (let piece = this.pieces[this.place++]; piece !== ']'; piece = this.pieces[this.place++]) {
      const part = parts[parts.length - 1]
      if (piece === undefined) throw syntaxError(this.pattern, 'it lacks a ]')
      const escaped = piece[0] === '\\' ? this.translateEscape(piece) : { members: piece === '^' ? '\\^' : piece }
      if (piece === '&&') parts.push({ members: '', others: [] })
      else if (piece[0] === '[') part.others.push(this.nested(() => this.readClass(piece)))
      else if (escaped.members === undefined) part.others.push(escaped.whole as string)
      else part.members += escaped.members
    }
    const isNegated = opening[1] === '^'
    if (parts.length === 1 && parts[0].others.length === 0) return `[${isNegated ? '^' : ''}${parts[0].members}]`
    const [first, ...rest] = parts.map(
      ({ members, others }) => `(?:${[...(members ? [`[${members}]`] : []), ...others].join('|')})`,
    )
    const matched = first + rest.map((part) => `(?<=${part})`).join('')
    return isNegated ? `(?:${ANY}(?<!${matched}))` : `(?:${matched})`
  }

  /** As it is spelt between brackets, if it can be, and as it is spelt alone, if that differs. */
  private translateEscape(piece: string): { members?: string; whole?: string } {
    const letter = piece[1] ?? ''
    if (letter === 'u') return { members: `\\x{${piece.slice(2)}}` }
    if (letter === 'e') return { members: '\\x1b' }
    if (letter > '\x7f') return { members: piece.slice(1) }
    if ((letter === 'p' || letter === 'P') && piece.length > 2) {
      const name = piece.slice(3, -1).replace(/^(Is|script=|sc=|general_category=|gc=)/, '')
      if (/^(In[A-Z]|java)/.test(name)) throw unsupported(`The character class [${piece}]`)
      if (!POSIX_CLASS.test(name))
        return { members: `\\${letter}{${Object.hasOwn(PROPERTY_NAMES, name) ? PROPERTY_NAMES[name] : name}}` }
      const members = `[:${letter === 'P' ? '^' : ''}${name.toLowerCase()}:]`
      return { members, whole: `[${members}]` }
    }
    const members = this.classes[letter.toLowerCase()]
    if (members === undefined) return { members: piece }
    return letter === letter.toLowerCase() ? { members, whole: `[${members}]` } : { whole: `[^${members}]` }
  }

  private refusal(what: string): EngineError {
    return unsupported(`The pattern [${this.pattern}] cannot run in linear time: [${what}]`)
  }
}

export function syntaxError(pattern: string, problem: string): EngineError {
  return new EngineError('pattern_syntax_exception', `Cannot read the pattern [${pattern}]: ${problem}`)
}

function withoutComments(pieces: readonly string[]): string[] {
  let inComment = false
  return pieces.filter((piece) => {
    inComment = inComment ? piece !== '\n' : piece === '#'
    return !inComment && !/^\s$/.test(piece)
  })
}
