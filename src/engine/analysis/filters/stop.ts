import { unsupported } from '../../errors.js'
import type { Options } from '../../json/options.js'
import { type TokenFilter, termFilter } from '../parts.js'
import { lowerCase } from './lowercase.js'

const ENGLISH =
  'a an and are as at be but by for if in into is it no not of on or such that the their then there these they this ' +
  'to was will with'

const NAMED_LISTS = new Map([
  ['_english_', ENGLISH.split(' ')],
  ['_none_', []],
])

/** Reads `stopwords`: words, and names of lists. `fallback` names the list to use without it. */
export function readStopWords(options: Options, fallback: string): string[] {
  options.refuse('stopwords_path')
  return (readWords(options, 'stopwords') ?? [fallback]).flatMap((word) => {
    const list = NAMED_LISTS.get(word)
    if (!list && /^_[a-z]+_$/.test(word)) throw unsupported(`The stop word list [${word}]`)
    return list ?? [word]
  })
}

/** A list in a setting, which may also be one string with commas. */
export function readWords(options: Options, key: string): string[] | undefined {
  const value = options.value(key)
  if (typeof value !== 'string') return options.strings(key)
  return value === '' ? [] : value.split(',').map((word) => word.trim())
}

export function stopFilter(words: readonly string[], ignoreCase = false): TokenFilter {
  const removed = new Set(ignoreCase ? words.map(lowerCase) : words)
  return termFilter((term) => (removed.has(ignoreCase ? lowerCase(term) : term) ? undefined : term))
}
