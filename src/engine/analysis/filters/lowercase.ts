import { characterFilter } from '../parts.js'

const NEEDS_CARE = /[İΣ]/

/** Lowers each code point alone, as Lucene does. JavaScript would give İ two characters, and a final Σ its own form. */
export function lowerCase(text: string): string {
  if (isLowerAscii(text)) return text
  const plain = NEEDS_CARE.test(text) ? text.replaceAll('İ', 'i').replaceAll('Σ', 'σ') : text
  return plain.toLowerCase()
}

export const lowercaseFilter = characterFilter(lowerCase)

/** True of most words, and far cheaper to tell than calling `toLowerCase`. */
function isLowerAscii(text: string): boolean {
  for (let place = 0; place < text.length; place++) {
    const code = text.charCodeAt(place)
    if (code >= 0x80 || (code >= 0x41 && code <= 0x5a)) return false
  }
  return true
}
