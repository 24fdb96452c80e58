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
import { snowballFrenchStem } from './snowball-french.js'
import { snowballGermanStem } from './snowball-german.js'

type Stemmer = (word: string) => string

/** English keeps the double letter of "added" and "erring". */
const SHORT_DOUBLED = /^([aeo](bb|dd|ff|gg|mm|nn|pp|rr|tt))(ed|ing)(ly)?(s|'s'?|')?$/

/**
 * The languages of the `snowball` filter. The library has an older revision of Snowball than Lucene does, so only the
 * languages that agree are taken from it.
 */
export const SNOWBALL_STEMMERS: ReadonlyMap<string, () => Stemmer> = new Map([
  ...['dutch', 'italian', 'norwegian', 'portuguese', 'spanish', 'swedish'].map(
    (language) => [language, () => fromLibrary(language)] as const,
  ),
  ['english', () => fromLibrary('english', (word, stem) => SHORT_DOUBLED.exec(word)?.[1] ?? stem(word))],
  ['russian', () => fromLibrary('russian', (word, stem) => stem(word.replaceAll('ё', 'е')))],
  ['french', () => snowballFrenchStem],
  ['german', () => snowballGermanStem],
])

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

function fromLibrary(language: string, revised?: (word: string, stem: Stemmer) => string): Stemmer {
  const stemmer = loadSnowball(language)
  const stem: Stemmer = (word) => stemmer.stem(word)
  return revised ? (word) => revised(word, stem) : stem
}
