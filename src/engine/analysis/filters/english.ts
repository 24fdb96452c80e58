import { type TokenFilter, termFilter } from '../parts.js'
import { porterStem } from './porter-stem.js'

const APOSTROPHES = "'’＇"

export const possessiveFilter: TokenFilter = termFilter((term) => {
  const last = term[term.length - 1]
  const isPossessive = (last === 's' || last === 'S') && term.length > 1 && APOSTROPHES.includes(term[term.length - 2])
  return isPossessive ? term.slice(0, -2) : term
})

/** Stems every word but the `excluded` ones. */
export function porterFilter(excluded: readonly string[] = []): TokenFilter {
  const kept = new Set(excluded)
  return termFilter(kept.size === 0 ? porterStem : (term) => (kept.has(term) ? term : porterStem(term)))
}
