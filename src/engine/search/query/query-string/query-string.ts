import { validationFailed } from '../../../errors.js'
import { Options } from '../../../json/options.js'
import { TimeZone } from '../../../mapping/date/zone.js'
import { parseRewrite } from '../../weight/multi-term.js'
import { NO_MATCHES } from '../../weight/weight.js'
import { checkTieBreaker } from '../dis-max.js'
import { defaultFields } from '../field-list.js'
import { parseFuzziness } from '../fuzzy.js'
import { MULTI_MATCH_TYPES } from '../multi-match.js'
import { finishQuery, type QueryParser } from '../query.js'
import { namedAnalyzer } from '../text-weight.js'
import { sealed } from './clause-list.js'
import { QuerySyntaxError } from './lucene-lexer.js'
import { parseLuceneQuery } from './lucene-parser.js'
import { type LuceneSettings, LuceneWeigher } from './lucene-weigher.js'
import { readSettings } from './settings.js'

const TYPE_NAMES = Object.keys(MULTI_MATCH_TYPES) as LuceneSettings['type'][]
const SPECIAL_CHARACTER = /[\\+\-!():^[\]"{}~*?|&/]/g

export const parseQueryString: QueryParser = (body) => {
  const options = new Options(body, '[query_string] query')
  const settings = readLuceneSettings(options)
  const defaultField = options.string('default_field')
  const escapes = options.boolean('escape') ?? false
  const typed = options.string('query') ?? options.missing('query')
  const query = escapes ? typed.replace(SPECIAL_CHARACTER, '\\$&') : typed

  return finishQuery(options, (context, boost) => {
    if (defaultField !== undefined && settings.fields.size > 0)
      throw validationFailed('cannot use [fields] parameter in conjunction with [default_field]')
    const patterns = settings.fields.size > 0 ? settings.fields : defaultFields(context)
    const searchesAll = defaultField === undefined ? patterns.has('*') : defaultField === '*'
    const field = defaultField ?? (searchesAll && settings.fields.size === 0 ? '*' : undefined)
    const weigher = new LuceneWeigher(context, settings, patterns, settings.lenient ?? searchesAll)
    namedAnalyzer(context, settings.quoteAnalyzer)
    checkTieBreaker(settings.tieBreaker)
    if (query.trim() === '') return NO_MATCHES
    try {
      return sealed(weigher.group(parseLuceneQuery(query), field, boost) ?? NO_MATCHES, settings.minimumShouldMatch)
    } catch (error) {
      if (!(error instanceof QuerySyntaxError)) throw error
      throw context.error(`Failed to parse query [${query}]: ${error.message}`, error)
    }
  })
}

function readLuceneSettings(options: Options): LuceneSettings {
  if (options.boolean('enable_position_increments') === false) options.refuse('enable_position_increments')
  const type = options.choice('type', TYPE_NAMES, 'parse_exception') ?? 'best_fields'
  // Elasticsearch checks it, and then scores as if it were not there.
  parseRewrite(options.string('fuzzy_rewrite'))
  const timeZone = options.string('time_zone')
  if (timeZone !== undefined) TimeZone.of(timeZone)
  return {
    ...readSettings(options),
    type,
    tieBreaker: options.number('tie_breaker') ?? MULTI_MATCH_TYPES[type].tieBreaker,
    quoteAnalyzer: options.string('quote_analyzer'),
    phraseSlop: options.integer('phrase_slop') ?? 0,
    fuzziness: parseFuzziness(options.scalar('fuzziness') ?? 'AUTO'),
    allowsLeadingWildcard: options.boolean('allow_leading_wildcard') ?? true,
    rewrite: parseRewrite(options.string('rewrite')),
    timeZone,
    maxStates: options.integer('max_determinized_states'),
  }
}
