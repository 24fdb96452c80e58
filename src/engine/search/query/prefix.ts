import { escapeWildcard, wildcardAutomaton } from '../pattern/wildcard.js'
import { parseRewrite } from '../weight/multi-term.js'
import { acceptedTerms, prefixedTerms, type TermSet } from '../weight/term-set.js'
import { finishQuery, type QueryParser, readFieldQuery, requireValue, scalarText } from './query.js'
import { caseFoldingOf, indexedPrefixWeight, patternWeight, type StringField, termText } from './term-level.js'

export const parsePrefix: QueryParser = (body) => {
  const { field, options } = readFieldQuery('prefix', body, 'value')
  const value = scalarText(requireValue(options))
  const ignoreCase = options.boolean('case_insensitive') ?? false
  const rewrite = parseRewrite(options.string('rewrite'))

  const terms = (mapped: StringField | undefined): TermSet => {
    const prefix = mapped ? termText(mapped, value) : value
    return ignoreCase
      ? acceptedTerms(wildcardAutomaton(`${escapeWildcard(prefix)}*`, caseFoldingOf(mapped)))
      : prefixedTerms(prefix)
  }
  return finishQuery(
    options,
    (context, boost) =>
      (ignoreCase ? undefined : indexedPrefixWeight(context, context.field(field), value, boost)) ??
      patternWeight(context, { type: 'prefix', field, rewrite, terms }, boost),
  )
}
