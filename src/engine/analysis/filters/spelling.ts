import { illegalArgument } from '../../errors.js'
import { characterFilter, type TokenFilter, termFilter } from '../parts.js'
import { isWhitespace } from '../tokenizers/character-runs.js'
import { ASCII_FOLDINGS } from './ascii-folding.generated.js'
import { lowerCase } from './lowercase.js'

// The filters that change how one term is spelt, and need to know nothing of its neighbours.

export const FRENCH_ARTICLES = 'l m t qu n s j d c jusqu quoiqu lorsqu puisqu'.split(' ')

const BEYOND_ASCII = /[\u0080-\uffff]/g
const GERMAN_SPELLINGS: Record<string, string> = { ä: 'a', ö: 'o', ü: 'u', ß: 'ss' }

let foldings: Map<string, string> | undefined

/** Raises each code point alone, as Lucene does: ß stays, where JavaScript would give SS. */
export const uppercaseFilter = characterFilter((text) =>
  text.replace(/\p{Changes_When_Uppercased}/gu, (character) => {
    const raised = character.toUpperCase()
    if (raised.length === character.length) return raised
    // Greek letters with an iota below have a capital of their own, 8 or 9 code points on.
    const capitals = [8, 9].map((distance) => String.fromCharCode(character.charCodeAt(0) + distance))
    return capitals.find((capital) => capital.toLowerCase() === character) ?? character
  }),
)

export const trimFilter = characterFilter((text) => {
  let [start, end] = [0, text.length]
  while (start < end && isWhitespace(text.charCodeAt(start))) start++
  while (start < end && isWhitespace(text.charCodeAt(end - 1))) end--
  return text.slice(start, end)
})

export function lengthFilter(min = 0, max = Infinity): TokenFilter {
  if (min < 0 || min > max) throw illegalArgument(`The [length] filter needs a [min] from 0 to its [max], not ${min}`)

  return termFilter((term) => (term.length >= min && term.length <= max ? term : undefined))
}

/** Drops an article that an apostrophe joins to its word. */
export function elisionFilter(articles: readonly string[], ignoreCase: boolean): TokenFilter {
  const known = new Set(ignoreCase ? articles.map(lowerCase) : articles)
  return characterFilter((term) => {
    const apostrophe = term.search(/['’]/)
    const article = term.slice(0, apostrophe)
    return apostrophe >= 0 && known.has(ignoreCase ? lowerCase(article) : article) ? term.slice(apostrophe + 1) : term
  })
}

/** Spells ä and ae as a, and so on. The e of "ue" stays after another vowel or a q. */
export const germanNormalizationFilter = characterFilter((term) =>
  term.replace(/[äöüß]|[ao]e|(?<![aeiouqyäöü])ue/g, (found) => GERMAN_SPELLINGS[found] ?? found[0]),
)

export function asciiFoldingFilter(preservesOriginal = false): TokenFilter {
  const plain = characterFilter(foldToAscii)
  if (!preservesOriginal) return plain
  return {
    normalize: foldToAscii,
    inSynonymRules: plain,
    apply(input) {
      const tokens = input.tokens.flatMap((token) => {
        const term = foldToAscii(token.term)
        return term === token.term ? token : [{ ...token, term }, token]
      })
      return { ...input, tokens }
    },
  }
}

function foldToAscii(text: string): string {
  foldings ??= new Map(
    ASCII_FOLDINGS.flatMap(([ascii, characters]) => [...characters].map((from) => [from, ascii] as const)),
  )
  return text.replace(BEYOND_ASCII, (character) => foldings?.get(character) ?? character)
}
