import type { TermAutomaton } from '../../segment/term-dictionary.js'
import { type Expression, Expressions, tooComplex } from './expression.js'
import { LazyAutomaton } from './lazy-automaton.js'
import { type CaseFolding, spellingsOf } from './letter-case.js'

/** Twice the longest term, since each character may be escaped. */
const MAX_LENGTH = 65_536

/** `*` is any text, `?` is one character, and a backslash takes the next character as it is. */
export function wildcardAutomaton(pattern: string, folding: CaseFolding = 'none'): TermAutomaton {
  if (pattern.length > MAX_LENGTH) throw tooComplex(`A wildcard pattern may have at most ${MAX_LENGTH} characters`)
  const expressions = new Expressions()
  const characters = [...pattern]
  const parts: Expression[] = []
  for (let place = 0; place < characters.length; place++) {
    if (characters[place] === '*') parts.push(expressions.anyString)
    else if (characters[place] === '?') parts.push(expressions.anyCharacter)
    else {
      if (characters[place] === '\\' && place + 1 < characters.length) place++
      parts.push(expressions.characters(spellingsOf(characters[place], folding)))
    }
  }
  return new LazyAutomaton(expressions, expressions.sequence(parts))
}

export function escapeWildcard(text: string): string {
  return text.replace(/[*?\\]/g, '\\$&')
}
