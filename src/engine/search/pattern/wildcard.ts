import type { TermAutomaton } from '../../segment/term-dictionary.js'
import { type CharacterRange, type Expression, Expressions } from './expression.js'
import { LazyAutomaton } from './lazy-automaton.js'

/** `*` is any text, `?` is one character, and a backslash takes the next character as it is. */
export function wildcardAutomaton(pattern: string, ignoreCase: boolean): TermAutomaton {
  const expressions = new Expressions()
  const characters = [...pattern]
  const parts: Expression[] = []
  for (let place = 0; place < characters.length; place++) {
    if (characters[place] === '*') parts.push(expressions.anyString)
    else if (characters[place] === '?') parts.push(expressions.anyCharacter)
    else {
      if (characters[place] === '\\' && place + 1 < characters.length) place++
      parts.push(expressions.characters(spellingsOf(characters[place], ignoreCase)))
    }
  }
  return new LazyAutomaton(expressions, expressions.sequence(parts))
}

export function escapeWildcard(text: string): string {
  return text.replace(/[*?\\]/g, '\\$&')
}

/** As in Elasticsearch, only ASCII letters have their case ignored. */
export function spellingsOf(character: string, ignoreCase: boolean): CharacterRange[] {
  const spellings =
    ignoreCase && /^[a-z]$/i.test(character) ? [character.toLowerCase(), character.toUpperCase()] : [character]
  return spellings.map((spelling) => {
    const codePoint = spelling.codePointAt(0) as number
    return [codePoint, codePoint]
  })
}
