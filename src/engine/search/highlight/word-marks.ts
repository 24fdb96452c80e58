import type { Token } from '../../analysis/analyzer.js'
import type { Sought } from './clause.js'
import { expandPhrase } from './expansions.js'
import { type Mark, markTokens } from './marks.js'
import { nearOccurrences } from './phrases.js'

/**
 * Marks words one by one, whether or not their clause matches, and weighs rare ones more. Elasticsearch does this when
 * fields need not match, and when the query cannot be run on one document.
 */
export function markWords(tokens: readonly Token[], sought: readonly Sought[]): Mark[] {
  const phrases = sought.filter((text) => text.kind === 'phrase' && !text.isEnclosed)
  // Once Lucene has found a phrase, it marks only the words that its search for phrases came across.
  const terms = new Set(
    phrases.length > 0
      ? sought.flatMap((text) => (text.kind === 'term' && !text.isEnclosed ? text.term : []))
      : sought.flatMap(wholeWords),
  )
  const marked = new Set(tokens.filter(({ term }) => terms.has(term)))
  for (const text of phrases) {
    if (text.kind !== 'phrase') continue
    const slots = expandPhrase(tokens, text.maxExpansions ? { ...text, maxExpansions: Infinity } : text)
    for (const token of nearOccurrences(tokens, slots, text.slop).flat()) marked.add(token)
  }
  const marks = [...markTokens([...marked], () => true), ...sought.flatMap((text) => markPattern(tokens, text))]

  const counts = new Map<Mark['source'], number>()
  for (const { source } of marks) counts.set(source, (counts.get(source) ?? 0) + 1)
  for (const mark of marks) mark.frequency = counts.get(mark.source) ?? 1
  return marks
}

function wholeWords(text: Sought): string[] {
  if (text.kind !== 'phrase') return text.kind === 'term' ? [text.term] : []
  return text.slots.slice(0, text.maxExpansions === undefined ? undefined : -1).flatMap(({ terms }) => terms)
}

/** Here a pattern has no limit on its expansions, and the prefix that ends a phrase counts wherever it stands. */
function markPattern(tokens: readonly Token[], text: Sought): Mark[] {
  if (text.kind === 'terms') return markTokens(tokens, text.accepts, text)
  if (text.kind === 'term' || text.maxExpansions === undefined) return []
  // Elasticsearch encodes the prefix twice, which spoils any that is not ASCII.
  const prefixes = text.slots[text.slots.length - 1].terms.filter((prefix) => /^\p{ASCII}*$/u.test(prefix))
  return markTokens(tokens, (term) => prefixes.some((prefix) => term.startsWith(prefix)), text)
}
