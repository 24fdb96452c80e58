import { unsupported } from '../../errors.js'
import type { Options } from '../../json/options.js'
import { type TokenFilter, termFilter } from '../parts.js'
import { readWords } from '../word-lists.js'
import { lowerCase } from './lowercase.js'
import { STOP_WORDS } from './stop-words.generated.js'

/** Reads `stopwords`: words, and names of lists. `fallback` names the list to use without it. */
export function readStopWords(options: Options, fallback: string): string[] {
  options.refuse('stopwords_path')
  return (readWords(options, 'stopwords') ?? [fallback]).flatMap((word) => {
    if (word === '_none_') return []
    if (!/^_[a-z]+_$/.test(word)) return word
    const list = STOP_WORDS.get(word)
    if (!list) throw unsupported(`The stop word list [${word}]`)
    return list.split(' ')
  })
}

/** Without `remove_trailing`, a stop word that ends the text stays: it may be the start of a longer word. */
export function readStopFilter(options: Options): TokenFilter {
  const filter = stopFilter(readStopWords(options, '_english_'), options.boolean('ignore_case'))
  if (options.boolean('remove_trailing') !== false) return filter
  return {
    apply(input) {
      const unfinished = input.tokens.at(-1)?.end === input.textLength ? input.tokens.splice(-1) : []
      return { ...input, tokens: [...filter.apply(input).tokens, ...unfinished] }
    },
  }
}

export function stopFilter(words: readonly string[], ignoreCase = false): TokenFilter {
  const removed = new Set(ignoreCase ? words.map(lowerCase) : words)
  return termFilter((term) => (removed.has(ignoreCase ? lowerCase(term) : term) ? undefined : term))
}
