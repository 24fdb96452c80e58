import { illegalArgument } from '../../errors.js'
import type { Options } from '../../json/options.js'
import { parseRewrite } from '../weight/multi-term.js'
import type { Weight } from '../weight/weight.js'
import { DEFAULT_MAX_EXPANSIONS, type FuzzyOptions, parseFuzziness } from './fuzzy.js'
import { readMinimumShouldMatch } from './minimum-should-match.js'

export type TextMode = 'words' | 'phrase' | 'phrase_prefix' | 'bool_prefix'

/** How the full-text queries turn text into clauses. Each query lets users set some of these. */
export interface TextOptions {
  readonly mode: TextMode
  readonly analyzer?: string
  readonly operator?: 'and' | 'or'
  readonly minimumShouldMatch?: string
  readonly fuzzy?: FuzzyOptions
  readonly slop?: number
  readonly maxExpansions?: number
  readonly lenient?: boolean
  /** Whether a synonym of several words is searched as a phrase. Defaults to true. */
  readonly synonymPhrases?: boolean
  /** Joins the clauses of several words, in place of the operator and the minimum. */
  readonly join?: (words: readonly Weight[]) => Weight
}

/** The options of a query that makes a clause of each word. */
export function readWordOptions(options: Options): Omit<TextOptions, 'mode'> {
  const fuzziness = options.scalar('fuzziness')
  const prefixLength = options.integer('prefix_length') ?? 0
  if (prefixLength < 0) throw illegalArgument(`${options.owner} requires prefix length to be non-negative.`)
  const maxExpansions = readMaxExpansions(options)
  const transpositions = options.boolean('fuzzy_transpositions') ?? true
  const rewrite = parseRewrite(options.string('fuzzy_rewrite'))
  return {
    analyzer: options.string('analyzer'),
    operator: options.choice('operator', ['and', 'or']),
    minimumShouldMatch: readMinimumShouldMatch(options),
    maxExpansions,
    fuzzy:
      fuzziness === undefined
        ? undefined
        : { fuzziness: parseFuzziness(fuzziness), prefixLength, maxExpansions, transpositions, rewrite },
  }
}

export function readMaxExpansions(options: Options): number {
  const maxExpansions = options.integer('max_expansions') ?? DEFAULT_MAX_EXPANSIONS
  if (maxExpansions <= 0) throw illegalArgument(`${options.owner} requires maxExpansions to be positive.`)
  return maxExpansions
}

export function readSlop(options: Options): number {
  const slop = options.integer('slop') ?? 0
  if (slop < 0) throw illegalArgument('No negative slop allowed.')
  return slop
}

/** Whether text that gives no terms matches every document, in place of none. */
export function readZeroTerms(options: Options): boolean {
  return options.choice('zero_terms_query', ['none', 'all'], 'parsing_exception') === 'all'
}
