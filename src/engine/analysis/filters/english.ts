import { type TokenFilter, termFilter } from '../parts.js'
import { porterStem } from './porter-stem.js'

const POSSESSIVE = /['’＇][sS]$/
const MAX_REMEMBERED_STEMS = 20_000

export const possessiveFilter: TokenFilter = termFilter((term) => (POSSESSIVE.test(term) ? term.slice(0, -2) : term))

/** Stems every word but the `excluded` ones. */
export function porterFilter(excluded: readonly string[] = []): TokenFilter {
  const kept = new Set(excluded)
  return termFilter((term) => (kept.has(term) ? term : rememberedStem(term)))
}

const stems = new Map<string, string>()

function rememberedStem(word: string): string {
  // V8 keeps a longer substring as a view of its text, all of which the map would then hold on to.
  if (word.length > 12) return porterStem(word)
  let stem = stems.get(word)
  if (stem === undefined) {
    if (stems.size === MAX_REMEMBERED_STEMS) stems.clear()
    stem = porterStem(word)
    stems.set(word, stem)
  }
  return stem
}
