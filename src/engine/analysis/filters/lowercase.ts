import { type TokenFilter, termFilter } from '../parts.js'

const NEEDS_CARE = /[İΣ]/

/** Lowers each code point alone, as Lucene does. JavaScript would give İ two characters, and a final Σ its own form. */
export function lowerCase(text: string): string {
  const plain = NEEDS_CARE.test(text) ? text.replaceAll('İ', 'i').replaceAll('Σ', 'σ') : text
  return plain.toLowerCase()
}

export const lowercaseFilter: TokenFilter = { ...termFilter(lowerCase), normalize: lowerCase }
