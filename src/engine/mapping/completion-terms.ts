import type { AnalyzedText } from '../analysis/analyzer.js'

// A completion is one term: what it is found by, then what is shown, then its weight, with NULs between.
// So the completions of a prefix lie together in the dictionary, and the term's postings are their documents.

/** Between the words of what a completion is found by. */
const WORD_SEPARATOR = '\x1f'
export const PART_SEPARATOR = '\0'
/** Synonyms multiply the ways to read an input. Any beyond these are dropped. */
const MAX_READINGS = 256

export interface Completion {
  readonly text: string
  readonly weight: number
}

export interface Joining {
  readonly keepsSeparators: boolean
  /** Whether a removed word leaves its separator behind. */
  readonly keepsGaps: boolean
}

export function completionTerm(reading: string, { text, weight }: Completion): string {
  return [reading, text, weight].join(PART_SEPARATOR)
}

export function completionOf(term: string): Completion & { readonly reading: string } {
  const [reading, text, weight] = term.split(PART_SEPARATOR)
  return { reading, text, weight: Number(weight) }
}

/** Each path through the tokens, joined into one string. */
export function readingsOf({ tokens, positionCount }: AnalyzedText, { keepsSeparators, keepsGaps }: Joining): string[] {
  const separators = (gap: number, afterWord: boolean) =>
    keepsSeparators ? WORD_SEPARATOR.repeat((keepsGaps ? Math.max(0, gap) : 0) + Number(afterWord)) : ''
  const readings = new Set<string>()
  const unfinished = tokens.length === 0 ? [] : [{ reading: '', position: 0 }]
  for (let path = unfinished.pop(), left = MAX_READINGS; path && left > 0; path = unfinished.pop()) {
    const { reading, position } = path
    const next = tokens.find((token) => token.position >= position)?.position
    if (next === undefined) {
      readings.add(reading + separators(positionCount - position, false))
      left--
      continue
    }
    const start = reading + separators(next - position, position > 0)
    for (const { term, positionLength } of tokens.filter((token) => token.position === next))
      unfinished.push({ reading: start + term, position: next + positionLength })
  }
  return [...readings]
}
