import { unsupported } from '../../errors.js'
import { loadSnowball } from '../libraries.js'
import { type TokenFilter, termFilter } from '../parts.js'
import {
  lightFrenchStem,
  lightGermanStem,
  lightSpanishStem,
  minimalEnglishStem,
  minimalFrenchStem,
  minimalGermanStem,
  withoutPossessive,
} from './light.js'
import { porterStem } from './porter.js'

type Stemmer = (word: string) => string

/** The languages of the `snowball` filter. Only those that give Lucene's stems are here. */
export const SNOWBALL_STEMMERS: ReadonlyMap<string, () => Stemmer> = new Map(
  'arabic armenian basque catalan danish dutch english finnish french german hungarian irish italian norwegian porter portuguese romanian russian spanish swedish turkish'
    .split(' ')
    .map((language) => [language, () => fromLibrary(language)]),
)

/** The languages of the `stemmer` filter. */
export const STEMMERS: ReadonlyMap<string, () => Stemmer> = new Map([
  ...SNOWBALL_STEMMERS,
  ['english', () => porterStem],
  ['porter', () => porterStem],
  ['porter2', SNOWBALL_STEMMERS.get('english') as () => Stemmer],
  ['minimal_english', () => minimalEnglishStem],
  ['possessive_english', () => withoutPossessive],
  ['light_french', () => lightFrenchStem],
  ['minimal_french', () => minimalFrenchStem],
  ['light_german', () => lightGermanStem],
  ['minimal_german', () => minimalGermanStem],
  ['light_spanish', () => lightSpanishStem],
])

/** Stems every word but the `excluded` ones. */
export function stemmerFilter(language: string, excluded: readonly string[] = [], stemmers = STEMMERS): TokenFilter {
  const stem = stemmers.get(language.toLowerCase())?.()
  if (!stem) throw unsupported(`The stemmer [${language}]`)
  const kept = new Set(excluded)
  return termFilter(kept.size === 0 ? stem : (term) => (kept.has(term) ? term : stem(term)))
}

function fromLibrary(language: string): Stemmer {
  const stemmer = loadSnowball(language)
  return (word) => stemmer.stem(word)
}
