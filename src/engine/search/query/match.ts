import type { Options } from '../../json/options.js'
import type { Scalar } from '../../json/value.js'
import { allDocs } from '../weight/compound.js'
import { NO_MATCHES } from '../weight/weight.js'
import { finishQuery, type Query, type QueryParser, readFieldQuery } from './query.js'
import { readMaxExpansions, readSlop, readWordOptions, readZeroTerms, type TextOptions } from './text-options.js'
import { textWeight } from './text-weight.js'

export const parseMatch: QueryParser = (body) => {
  const { field, options } = readFieldQuery('match', body, 'query')
  const synonymPhrases = options.boolean('auto_generate_synonyms_phrase_query')
  const text: TextOptions = {
    mode: 'words',
    ...readWordOptions(options),
    lenient: options.boolean('lenient'),
    synonymPhrases,
  }
  return matchQuery(field, options, text, readZeroTerms(options))
}

export const parseMatchPhrase: QueryParser = (body) => {
  const { field, options } = readFieldQuery('match_phrase', body, 'query')
  const text: TextOptions = { mode: 'phrase', analyzer: options.string('analyzer'), slop: readSlop(options) }
  return matchQuery(field, options, text, readZeroTerms(options))
}

export const parseMatchPhrasePrefix: QueryParser = (body) => {
  const { field, options } = readFieldQuery('match_phrase_prefix', body, 'query')
  const text: TextOptions = {
    mode: 'phrase_prefix',
    analyzer: options.string('analyzer'),
    slop: readSlop(options),
    maxExpansions: readMaxExpansions(options),
  }
  return matchQuery(field, options, text, readZeroTerms(options))
}

export const parseMatchBoolPrefix: QueryParser = (body) => {
  const { field, options } = readFieldQuery('match_bool_prefix', body, 'query')
  return matchQuery(field, options, { mode: 'bool_prefix', ...readWordOptions(options) }, false)
}

function matchQuery(field: string, options: Options, textOptions: TextOptions, emptyMatchesAll: boolean): Query {
  const text = readQueryText(options)
  return finishQuery(options, (context, boost) => {
    return textWeight(context, field, text, textOptions, boost) ?? (emptyMatchesAll ? allDocs(boost) : NO_MATCHES)
  })
}

export function readQueryText(options: Options): Scalar {
  return options.scalar('query') ?? options.missing('query')
}
