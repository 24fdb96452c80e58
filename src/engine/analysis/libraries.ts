import { createRequire } from 'node:module'
import { illegalArgument } from '../errors.js'

// These take from tens of milliseconds to a fifth of a second to load, and most indices need none of them. Analysis is
// synchronous, so they are required and not imported.
const require = createRequire(import.meta.url)

export interface ChineseDictionary {
  /** The likeliest division into words. */
  cut(text: string, guessesUnknownWords: boolean): string[]
  /** Every word of the dictionary, by start and then by length. */
  cutAll(text: string): string[]
}

let chineseDictionary: ChineseDictionary | undefined

export function loadRe2(): typeof import('re2js').RE2JS {
  return require('re2js').RE2JS
}

export function loadSnowball(language: string): { stem(word: string): string } {
  return require('snowball-stemmers').newStemmer(language)
}

export function loadChineseDictionary(): ChineseDictionary {
  try {
    chineseDictionary ??= require('@node-rs/jieba').Jieba.withDict(require('@node-rs/jieba/dict').dict)
    return chineseDictionary as ChineseDictionary
  } catch (error) {
    const [reason] = (error as Error).message.split('\n')
    throw illegalArgument(
      `[ik_max_word] and [ik_smart] need a Chinese dictionary. Install it with: npm install @node-rs/jieba (${reason})`,
    )
  }
}
