import { illegalArgument } from '../../errors.js'
import type { Scalar } from '../../json/value.js'
import { acceptsTerm } from '../../segment/term-dictionary.js'
import type { SearchContext } from '../context.js'
import { MAX_EDITS } from '../pattern/edit-bands.js'
import { LevenshteinAutomaton } from '../pattern/levenshtein.js'
import { parseRewrite, type Rewrite } from '../weight/multi-term.js'
import { listedTerms, type TermSet } from '../weight/term-set.js'
import type { Weight } from '../weight/weight.js'
import { finishQuery, type QueryParser, readFieldQuery, requireValue, scalarText } from './query.js'
import { patternWeight, type StringField, termText } from './term-level.js'

export const DEFAULT_MAX_EXPANSIONS = 50

/** How many edits a word of this many characters may have. */
export type Fuzziness = (length: number) => number

export interface FuzzyOptions {
  readonly fuzziness: Fuzziness
  readonly prefixLength: number
  readonly maxExpansions: number
  readonly transpositions: boolean
  readonly rewrite: Rewrite | undefined
}

export const parseFuzzy: QueryParser = (body) => {
  const { field, options } = readFieldQuery('fuzzy', body, 'value')
  const value = scalarText(requireValue(options, options.has('term') ? 'term' : 'value'))
  const fuzzy: FuzzyOptions = {
    fuzziness: parseFuzziness(options.scalar('fuzziness') ?? 'AUTO'),
    prefixLength: options.integer('prefix_length') ?? 0,
    maxExpansions: options.integer('max_expansions') ?? DEFAULT_MAX_EXPANSIONS,
    transpositions: options.boolean('transpositions') ?? true,
    rewrite: parseRewrite(options.string('rewrite')),
  }
  return finishQuery(options, (context, boost) => fuzzyWeight(context, field, value, fuzzy, boost))
}

export function parseFuzziness(value: Scalar): Fuzziness {
  const text = String(value).toUpperCase()
  const auto = /^AUTO(?::(\d+),(\d+))?$/.exec(text)
  if (auto) {
    const [one, two] = [Number(auto[1] ?? 3), Number(auto[2] ?? 6)]
    if (one > two)
      throw illegalArgument(
        `fuzziness wrongly configured, must be: lowDistance > 0, highDistance > 0 and lowDistance <= highDistance`,
      )
    return (length) => Number(length >= one) + Number(length >= two)
  }
  const edits = text.trim() === '' ? Number.NaN : Number(text)
  if (!Number.isInteger(edits) || edits < 0 || edits > MAX_EDITS) {
    throw illegalArgument(`fuzziness cannot be [${value}]: valid values are 0, 1, 2, AUTO and AUTO:low,high`)
  }
  return () => edits
}

/** By default the closest terms all count as rare as the commonest of them, so that a misspelling does not win. */
export function fuzzyWeight(
  context: SearchContext,
  field: string,
  word: string,
  fuzzy: FuzzyOptions,
  boost: number,
): Weight {
  if (fuzzy.prefixLength < 0) throw illegalArgument('prefixLength cannot be negative.')
  if (fuzzy.maxExpansions <= 0) throw illegalArgument('maxExpansions must be positive.')
  const rewrite = fuzzy.rewrite ?? { scoring: 'blended', limit: fuzzy.maxExpansions }
  const terms = (mapped: StringField | undefined): TermSet => nearbyTerms(mapped ? termText(mapped, word) : word, fuzzy)
  return patternWeight(context, { type: 'fuzzy', field, rewrite, terms }, boost)
}

function nearbyTerms(word: string, { fuzziness, prefixLength, transpositions }: FuzzyOptions): TermSet {
  const maxEdits = fuzziness([...word].length)
  if (maxEdits === 0 || word === '') return listedTerms([word])
  const automaton = new LevenshteinAutomaton(word, maxEdits, prefixLength, transpositions)
  const closenessAt = (state: number, length: number): number => {
    const edits = automaton.distance(state, length)
    return edits === 0 ? 1 : Math.fround(1 - Math.fround(edits / Math.min(length, automaton.length)))
  }
  return {
    select: (dictionary, visit) =>
      dictionary.intersect(automaton, (ordinal, state, length) => visit(ordinal, closenessAt(state, length))),
    accepts: (term) => acceptsTerm(automaton, term),
    closeness(term) {
      const points = Array.from(term, (character) => character.codePointAt(0) as number)
      return closenessAt(
        points.reduce((state, point, depth) => automaton.step(state, point, depth), automaton.start),
        points.length,
      )
    },
  }
}
