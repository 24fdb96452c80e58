import type { Token } from '../analyzer.js'
import { foldWidth } from '../filters/cjk.js'
import { lowerCase } from '../filters/lowercase.js'
import { type ChineseDictionary, loadChineseDictionary } from '../libraries.js'
import type { Tokenizer } from '../parts.js'

/** A word, as the places of its first character and of the one after its last. */
type Span = readonly [from: number, to: number]

/**
 * Stands in for the IK plugin: it joins the ideographs that `standard` gives one by one into the words of a dictionary.
 *
 * A word keeps the position of its first character. So the words of a phrase lie equally far apart however the text
 * around them was divided, and a phrase that is divided into the likeliest words is found among all the words.
 */
export function chineseTokenizer(standard: Tokenizer, words: 'likeliest' | 'all'): Tokenizer {
  const dictionary = loadChineseDictionary()
  const tokenizeBy = (divide: typeof likeliestWords) => (text: string) =>
    ideographRuns(standard.tokenize(text)).flatMap((run) => {
      if (!isIdeograph(run[0])) return [foreignWord(run[0])]
      const characters = run.map(({ term }) => String.fromCodePoint(term.codePointAt(0) as number))
      return divide(dictionary, characters).map(([from, to]) => ({
        ...run[from],
        term: characters.slice(from, to).join(''),
        end: run[to - 1].end,
        type: to - from > 1 ? 'CN_WORD' : 'CN_CHAR',
      }))
    })
  return {
    tokenize: tokenizeBy(words === 'all' ? allWords : likeliestWords),
    tokenizePhrase: tokenizeBy(likeliestWords),
    maxLength: standard.maxLength,
  }
}

function isIdeograph(token: Token): boolean {
  return token.type === '<IDEOGRAPHIC>'
}

/** Any other token is a run of its own. */
function ideographRuns(tokens: readonly Token[]): Token[][] {
  const runs: Token[][] = []
  for (const [place, token] of tokens.entries()) {
    const previous = tokens[place - 1]
    if (previous?.end === token.start && isIdeograph(previous) && isIdeograph(token)) runs[runs.length - 1].push(token)
    else runs.push([token])
  }
  return runs
}

function foreignWord(token: Token): Token {
  const term = lowerCase(foldWidth(token.term))
  if (token.type === '<NUM>') return { ...token, term, type: 'ARABIC' }
  return { ...token, term, type: /^[a-z]+$/.test(term) ? 'ENGLISH' : 'LETTER' }
}

/** No unknown word is guessed at, since the guess would depend on the text around it. */
function likeliestWords(dictionary: ChineseDictionary, characters: readonly string[]): Span[] {
  let end = 0
  return dictionary.cut(characters.join(''), false).map((word) => {
    const start = end
    end += [...word].length
    return [start, end]
  })
}

/** Every word of two characters or more, and the lone characters of the likeliest division. Longer ones come first. */
function allWords(dictionary: ChineseDictionary, characters: readonly string[]): Span[] {
  const found = new Set(dictionary.cutAll(characters.join('')))
  const longest = [...found].reduce((most, word) => Math.max(most, word.length), 0)
  const likeliest = new Map(likeliestWords(dictionary, characters))
  const spans: Span[] = []
  for (let from = 0; from < characters.length; from++) {
    for (let to = Math.min(characters.length, Math.max(from + longest, likeliest.get(from) ?? 0)); to > from; to--) {
      if (likeliest.get(from) === to || (to - from > 1 && found.has(characters.slice(from, to).join(''))))
        spans.push([from, to])
    }
  }
  return spans
}
