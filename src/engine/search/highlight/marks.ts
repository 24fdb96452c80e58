import type { Token } from '../../analysis/analyzer.js'
import type { Sought } from './clause.js'

/** A stretch of text to put tags around. */
export interface Mark {
  readonly start: number
  readonly end: number
  /** Marks with one source count as repeats of one term when a passage is scored. */
  readonly source: string | Sought
  readonly isToken: boolean
  /** How common its source is taken to be in the whole field. */
  frequency: number
}

export function markTokens(tokens: readonly Token[], accepts: (term: string) => boolean, source?: Sought): Mark[] {
  const marks: Mark[] = []
  for (const { term, start, end } of tokens)
    if (accepts(term)) marks.push({ start, end, source: source ?? term, isToken: true, frequency: 1 })
  return marks
}

/** Whether a word is one that the text could match, wherever it stands. */
export function mentions(text: Sought, term: string): boolean {
  if (text.kind === 'term') return text.term === term
  if (text.kind === 'terms') return text.accepts(term)
  const last = text.maxExpansions === undefined ? -1 : text.slots.length - 1
  return text.slots.some(({ terms }, place) =>
    place === last ? terms.some((prefix) => term.startsWith(prefix)) : terms.includes(term),
  )
}
