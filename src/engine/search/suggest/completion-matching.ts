import { PART_SEPARATOR } from '../../mapping/completion-terms.js'
import { DEAD, type TermAutomaton, type TermDictionary } from '../../segment/term-dictionary.js'
import { LevenshteinAutomaton } from '../pattern/levenshtein.js'

const END_OF_READING = PART_SEPARATOR.charCodeAt(0)

/** The terms that have one same start. */
interface TermRange {
  readonly from: number
  to: number
  /** What their weights are multiplied by, or 0 for nothing. */
  readonly boost: number
}

/** Finds the terms of the completions that fit. */
export type CompletionMatcher = (dictionary: TermDictionary) => TermRange[]

export interface Fuzzy {
  readonly edits: number
  readonly prefixLength: number
  /** A shorter text must match exactly. */
  readonly minLength: number
  readonly transpositions: boolean
  /** Whether lengths and edits count code points, and not bytes. */
  readonly countsCodePoints: boolean
}

export function prefixMatcher(reading: string): CompletionMatcher {
  const prefix = Buffer.from(reading)
  return (dictionary) => {
    if (prefix.includes(END_OF_READING)) return []
    const [from, to] = dictionary.prefixRange(prefix)
    return [{ from, to, boost: 0 }]
  }
}

export function patternMatcher(automaton: TermAutomaton): CompletionMatcher {
  return startMatcher(automaton, [], (codePoint) => [codePoint])
}

/** The boost is the number of bytes that the text shares with the shortest start of the completion that fits it. */
export function fuzzyMatcher(reading: string, fuzzy: Fuzzy): CompletionMatcher {
  const word = fuzzy.countsCodePoints ? reading : Buffer.from(reading).toString('latin1')
  const units = Array.from(word, (character) => character.codePointAt(0) as number)
  const edits = units.length < fuzzy.minLength ? 0 : fuzzy.edits
  const automaton = new LevenshteinAutomaton(word, edits, fuzzy.prefixLength, fuzzy.transpositions)
  if (!fuzzy.countsCodePoints)
    return startMatcher(automaton, units, (codePoint) => Buffer.from(String.fromCodePoint(codePoint)))
  // Lucene compares code points with bytes here, so nothing past the first ASCII ones counts as shared.
  return startMatcher(
    automaton,
    units.map((unit) => (unit < 0x80 ? unit : -1)),
    (codePoint) => [codePoint],
  )
}

/** How far the start of a term has come in an automaton. */
interface Walk {
  readonly state: number
  readonly depth: number
  /** How many units at its start are those of the typed text. */
  readonly shared: number
  readonly fits: boolean
}

/** Takes each term that begins with something that `inner` accepts. */
function startMatcher(
  inner: TermAutomaton,
  typed: readonly number[],
  unitsOf: (codePoint: number) => Iterable<number>,
): CompletionMatcher {
  return (dictionary) => {
    const walks: Walk[] = [{ state: inner.start, depth: 0, shared: 0, fits: inner.accepts(inner.start, 0) }]
    const step = (number: number, codePoint: number): number => {
      let { state, depth, shared, fits } = walks[number]
      if (fits) return number
      if (codePoint === END_OF_READING) return DEAD
      for (const unit of unitsOf(codePoint)) {
        state = inner.step(state, unit, depth)
        if (state === DEAD) return DEAD
        if (shared === depth && typed[depth] === unit) shared++
        fits = inner.accepts(state, ++depth)
        if (fits) break
      }
      return walks.push({ state, depth, shared, fits }) - 1
    }
    const ranges = new Map<number, TermRange>()
    dictionary.intersect({ start: 0, step, accepts: (number) => walks[number].fits }, (ordinal, number) => {
      const range = ranges.get(number)
      if (range) range.to = ordinal + 1
      else ranges.set(number, { from: ordinal, to: ordinal + 1, boost: walks[number].shared })
    })
    return [...ranges.values()]
  }
}
