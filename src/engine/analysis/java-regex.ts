import type { Matcher, RE2JS } from 're2js'
import { EngineError, illegalArgument, unsupported } from '../errors.js'
import { loadRe2 } from './libraries.js'

const FLAGS = ['CASE_INSENSITIVE', 'COMMENTS', 'DOTALL', 'LITERAL', 'MULTILINE', 'UNICODE_CASE', 'UNIX_LINES']
const UNICODE_FLAGS = ['UNICODE_CHARACTER_CLASS', 'UNICODE_CHAR_CLASS']

/** An escape, the opening of a special group or of a class, or any one character. */
const PIECE = /\\Q.*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\u[\dA-Fa-f]{4}|\\.|\(\?[=!>]|&&|\[\^?\]?|./gsu
const NEEDS_BACKTRACKING = /^(\(\?[=!>]|\\[1-9kGRXZ])$/

/** What goes between brackets for the classes that Java and RE2 define or spell differently. */
const CLASSES: Record<string, string> = {
  s: '\\t-\\r ',
  h: ' \\t\\xA0\\x{1680}\\x{180e}\\x{2000}-\\x{200a}\\x{202f}\\x{205f}\\x{3000}',
  v: '\\n-\\r\\x85\\x{2028}\\x{2029}',
}
const UNICODE_CLASSES: Record<string, string> = {
  s: '\\t-\\r\\x85\\p{Z}',
  d: '\\p{Nd}',
  w: '\\p{L}\\p{Nl}\\p{M}\\p{Nd}\\p{Pc}',
}
const POSIX_CLASS = /^(Lower|Upper|ASCII|Alpha|Digit|Alnum|Punct|Graph|Print|Blank|Cntrl|XDigit|Space)$/

/** A regular expression in Java's syntax that runs in linear time. What only backtracking can do is refused. */
export class JavaRegex {
  private readonly compiled: RE2JS

  /** @param flagNames Java's names, joined by `|`. */
  constructor(pattern: string, flagNames = '') {
    const flags = new Set(flagNames.toUpperCase().split('|').filter(Boolean))
    for (const flag of flags) {
      if (flag === 'CANON_EQ') throw unsupported(`The regular expression flag [${flag}]`)
      if (!FLAGS.includes(flag) && !UNICODE_FLAGS.includes(flag)) throw illegalArgument(`Unknown regex flag [${flag}]`)
    }
    const re2 = loadRe2()
    const translated = flags.has('LITERAL') ? re2.quote(pattern) : translate(pattern, flags)
    const bits =
      (flags.has('CASE_INSENSITIVE') ? re2.CASE_INSENSITIVE : 0) | (flags.has('MULTILINE') ? re2.MULTILINE : 0)
    try {
      this.compiled = re2.compile(translated, bits | (/\(\?<[=!]/.test(pattern) ? re2.LOOKBEHINDS : 0))
    } catch (error) {
      throw new EngineError(
        'pattern_syntax_exception',
        `Cannot read the pattern [${pattern}]: ${(error as Error).message}`,
      )
    }
  }

  get groupCount(): number {
    return this.compiled.groupCount()
  }

  get groupNames(): string[] {
    return Object.keys(this.compiled.namedGroups())
  }

  matchesWhole(text: string): boolean {
    return this.compiled.matches(text)
  }

  /** Call `find` on it for each match. */
  matcher(text: string): Matcher {
    return this.compiled.matcher(text)
  }
}

function translate(pattern: string, flags: ReadonlySet<string>): string {
  const isUnicode = UNICODE_FLAGS.some((flag) => flags.has(flag))
  const classes = isUnicode ? { ...CLASSES, ...UNICODE_CLASSES } : CLASSES
  const lineEnds = flags.has('UNIX_LINES') ? '\\n' : '\\n\\r\\x85\\x{2028}\\x{2029}'
  const dot = flags.has('DOTALL') ? '(?s:.)' : /\(\?[a-z]*s/.test(pattern) ? '.' : `[^${lineEnds}]`
  const refuse = (what: string) => unsupported(`[${what}] in the pattern [${pattern}], which must run in linear time,`)
  let translated = ''
  let depth = 0
  let inComment = false
  let afterRepeat = false
  for (const [piece] of pattern.matchAll(PIECE)) {
    inComment = inComment ? piece !== '\n' : flags.has('COMMENTS') && piece === '#'
    if (inComment || (flags.has('COMMENTS') && /^\s$/.test(piece))) continue
    if (depth === 0 && NEEDS_BACKTRACKING.test(piece)) throw refuse(piece)
    if (afterRepeat && piece === '+') throw refuse('a possessive +')
    if (depth > 0 && (piece === '&&' || piece.startsWith('[^')))
      throw unsupported(`[${piece}] inside a character class`)
    afterRepeat = depth === 0 && /^[*+?}]$/.test(piece)
    // A class inside a class only adds to it.
    if (piece[0] === '[') translated += depth++ === 0 ? piece : piece.slice(1).replace(']', '\\]')
    else if (piece === ']' && depth > 0) translated += --depth === 0 ? piece : ''
    else if (piece[0] === '\\') translated += translateEscape(piece, depth > 0, classes)
    else translated += piece === '.' && depth === 0 ? dot : piece
  }
  return translated
}

function translateEscape(piece: string, inClass: boolean, classes: Record<string, string>): string {
  const letter = piece[1]
  const bracketed = (members: string) => (inClass ? members : `[${members}]`)
  if (letter === 'u') return `\\x{${piece.slice(2)}}`
  if (letter === 'e') return '\\x1b'
  if (letter > '\x7f') return piece.slice(1)
  if (letter === 'p' || letter === 'P') {
    const name = piece.slice(3, -1).replace(/^(Is|script=|sc=|general_category=|gc=)/, '')
    if (/^(In[A-Z]|java)/.test(name)) throw unsupported(`The character class [${piece}]`)
    if (POSIX_CLASS.test(name)) return bracketed(`[:${letter === 'P' ? '^' : ''}${name.toLowerCase()}:]`)
    return name === '' ? piece : `\\${letter}{${name}}`
  }
  const members = classes[letter.toLowerCase()]
  if (members === undefined) return piece
  if (letter === letter.toLowerCase()) return bracketed(members)
  if (!inClass) return `[^${members}]`
  if (members === CLASSES.s) return '[:^space:]'
  throw unsupported(`[${piece}] inside a character class`)
}
