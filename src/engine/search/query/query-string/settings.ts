import type { Options } from '../../../json/options.js'
import { type FieldBoosts, parseFieldBoosts } from '../field-list.js'
import { DEFAULT_MAX_EXPANSIONS, type FuzzyOptions } from '../fuzzy.js'
import { readMinimumShouldMatch } from '../minimum-should-match.js'

/** The options that `query_string` and `simple_query_string` share. */
export interface QueryStringSettings {
  readonly fields: FieldBoosts
  readonly operator: 'and' | 'or'
  readonly analyzer: string | undefined
  /** Defaults to whether all fields are searched, since some of those will not suit the text. */
  readonly lenient: boolean | undefined
  readonly analyzeWildcard: boolean
  /** A phrase is looked for in the field that has this after its name, where there is one. */
  readonly quoteFieldSuffix: string | undefined
  readonly minimumShouldMatch: string | undefined
  readonly synonymPhrases: boolean | undefined
  readonly fuzzy: Omit<FuzzyOptions, 'fuzziness'>
}

export function readSettings(options: Options): QueryStringSettings {
  return {
    fields: readFields(options),
    operator: options.choice('default_operator', ['and', 'or']) ?? 'or',
    analyzer: options.string('analyzer'),
    lenient: options.boolean('lenient'),
    analyzeWildcard: options.boolean('analyze_wildcard') ?? false,
    quoteFieldSuffix: options.string('quote_field_suffix'),
    minimumShouldMatch: readMinimumShouldMatch(options),
    synonymPhrases: options.boolean('auto_generate_synonyms_phrase_query'),
    fuzzy: {
      prefixLength: options.integer('fuzzy_prefix_length') ?? 0,
      maxExpansions: options.integer('fuzzy_max_expansions') ?? DEFAULT_MAX_EXPANSIONS,
      transpositions: options.boolean('fuzzy_transpositions') ?? true,
      rewrite: undefined,
    },
  }
}

/** Unlike in `multi_match`, a field that is listed again without a boost keeps the one that it had. */
function readFields(options: Options): FieldBoosts {
  const entries = (options.array('fields') && options.strings('fields')) ?? []
  return parseFieldBoosts([...entries, ...entries.filter((entry) => entry.includes('^'))])
}
