import type { Analyzer } from '../../analysis/analyzer.js'
import { wildcardAutomaton } from '../pattern/wildcard.js'
import { parseRewrite } from '../weight/multi-term.js'
import { acceptedTerms, type TermSet } from '../weight/term-set.js'
import { finishQuery, type QueryParser, readFieldQuery, requireValue, scalarText } from './query.js'
import { patternWeight, type StringField } from './term-level.js'

export const parseWildcard: QueryParser = (body) => {
  const { field, options } = readFieldQuery('wildcard', body, 'value')
  const pattern = scalarText(requireValue(options, options.has('wildcard') ? 'wildcard' : 'value'))
  const ignoreCase = options.boolean('case_insensitive') ?? false
  const rewrite = parseRewrite(options.string('rewrite'))

  const terms = (mapped: StringField | undefined): TermSet => {
    const normalized = mapped?.kind === 'keyword' ? normalizeWildcard(pattern, mapped.searchAnalyzer) : pattern
    return acceptedTerms(wildcardAutomaton(normalized, ignoreCase ? 'ascii' : 'none'))
  }
  return finishQuery(options, (context, boost) =>
    patternWeight(context, { type: 'wildcard', field, rewrite, terms }, boost),
  )
}

/** Normalizes the text between the wildcards and escapes, and leaves those alone. */
export function normalizeWildcard(pattern: string, analyzer: Analyzer): string {
  return pattern.replace(/\\.|([^*?\\]+)/gsu, (whole, text: string | undefined) =>
    text ? analyzer.normalize(text) : whole,
  )
}
