import type { Token } from '../../analysis/analyzer.js'
import { compareUtf8 } from '../../bytes/utf8.js'
import type { PhraseSlot } from '../scorer/phrase-matcher.js'
import type { PatternMatch, PhraseMatch } from '../weight/outline.js'

// A highlighter expands patterns and prefixes over the words of one text, where the search did so over the whole index.
// So it can mark a word that a limit on expansions had kept out of the search.

/** The words of the text that a pattern stands for. */
export function expandPattern(tokens: readonly Token[], match: PatternMatch): string[] {
  const { accepts, closeness = () => 1, maxExpansions = Infinity } = match
  const terms = termsWhere(tokens, accepts)
  if (terms.length <= maxExpansions) return terms
  return terms.sort((left, right) => closeness(right) - closeness(left)).slice(0, maxExpansions)
}

/** A phrase's slots, with words of the text in place of its prefixes. */
export function expandPhrase(tokens: readonly Token[], { slots, maxExpansions }: PhraseMatch): readonly PhraseSlot[] {
  if (maxExpansions === undefined) return slots
  const { offset, terms: prefixes } = slots[slots.length - 1]
  const terms = prefixes.flatMap((prefix) => termsWhere(tokens, (term) => term.startsWith(prefix)))
  return slots.with(-1, { offset, terms: terms.slice(0, Math.max(1, maxExpansions)) })
}

function termsWhere(tokens: readonly Token[], accepts: (term: string) => boolean): string[] {
  return [...new Set(tokens.map(({ term }) => term))].filter((term) => accepts(term)).sort(compareUtf8)
}
