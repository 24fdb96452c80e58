import { escapeWildcard, wildcardAutomaton } from '../pattern/wildcard.js'
import { multiTermWeight } from '../weight/multi-term.js'
import { acceptedTerms } from '../weight/term-set.js'
import { finishQuery, type QueryParser, readFieldQuery, requireValue, scalarText } from './query.js'
import { caseFoldingOf, searchableField, termText, valueWeight } from './term-level.js'

export const parseTerm: QueryParser = (body) => {
  const { field: name, options } = readFieldQuery('term', body, 'value')
  const value = requireValue(options, options.has('term') ? 'term' : 'value')
  const ignoreCase = options.boolean('case_insensitive') ?? false

  return finishQuery(options, (context, boost) => {
    if (!ignoreCase || value === '') return valueWeight(context, name, value, boost)
    if (name === '_index') return valueWeight(context, name, scalarText(value).toLowerCase(), boost)
    const field = searchableField(context, name)
    if (!field) return valueWeight(context, name, value, boost)
    if (!('schema' in field) || (field.kind === 'boolean' && !field.indexed)) {
      throw context.error(
        `[${name}] field which is of type [${field.type}], does not support case insensitive term queries`,
      )
    }
    const spellings = acceptedTerms(wildcardAutomaton(escapeWildcard(termText(field, value)), caseFoldingOf(field)))
    return multiTermWeight(context.snapshot, field.schema, spellings, boost)
  })
}
