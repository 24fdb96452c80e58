import type { Token } from '../../analysis/analyzer.js'
import type { TextMatch } from '../weight/weight.js'
import { nearOccurrences, phraseOccurrences } from './phrases.js'

/** A stretch of text to put tags around. */
export interface Mark {
  readonly start: number
  readonly end: number
  /** Marks with one source count as repeats of one term when a passage is scored. */
  readonly source: string | TextMatch
  /** How common its source is taken to be in the whole field. */
  frequency: number
}

/** Marks each match as the query found it, so that a phrase is one span. */
export function markMatches(tokens: readonly Token[], matches: readonly TextMatch[], marks: Mark[]): void {
  for (const match of matches) {
    if (match.kind !== 'phrase') {
      markTokens(tokens, match, marks)
      continue
    }
    for (const occurrence of phraseOccurrences(tokens, match.slots, match.slop)) {
      const start = Math.min(...occurrence.map((token) => token.start))
      const end = Math.max(...occurrence.map((token) => token.end))
      marks.push({ start, end, source: match, frequency: 1 })
    }
  }
}

/** Marks words one by one, and weighs rare ones more. Elasticsearch does this when fields need not match. */
export function markWords(tokens: readonly Token[], matches: readonly TextMatch[], marks: Mark[]): void {
  const plainTerms = new Set(matches.flatMap((match) => (match.kind === 'term' ? match.term : [])))
  const marked = new Set(tokens.filter((token) => plainTerms.has(token.term)))
  for (const match of matches) {
    if (match.kind === 'terms') markTokens(tokens, match, marks)
    if (match.kind !== 'phrase') continue
    for (const token of nearOccurrences(tokens, match.slots, match.slop).flat()) marked.add(token)
  }
  for (const { start, end, term } of marked) marks.push({ start, end, source: term, frequency: 1 })

  const counts = new Map<Mark['source'], number>()
  for (const { source } of marks) counts.set(source, (counts.get(source) ?? 0) + 1)
  for (const mark of marks) mark.frequency = counts.get(mark.source) ?? 1
}

function markTokens(tokens: readonly Token[], match: Exclude<TextMatch, { kind: 'phrase' }>, marks: Mark[]): void {
  const source = match.kind === 'term' ? match.term : match
  for (const { term, start, end } of tokens) {
    if (match.kind === 'term' ? term === match.term : match.accepts(term))
      marks.push({ start, end, source, frequency: 1 })
  }
}
