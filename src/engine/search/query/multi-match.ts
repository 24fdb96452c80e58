import { Options } from '../../json/options.js'
import { allDocs, bestOf } from '../weight/compound.js'
import { NO_MATCHES, type Weight } from '../weight/weight.js'
import { crossFieldClauses } from './cross-fields.js'
import { checkTieBreaker } from './dis-max.js'
import { defaultFields, parseFieldBoosts, resolveFields } from './field-list.js'
import { readQueryText } from './match.js'
import { finishQuery, type QueryParser } from './query.js'
import { readSlop, readWordOptions, readZeroTerms, type TextMode, type TextOptions } from './text-options.js'
import { textWeight } from './text-weight.js'

interface MultiMatchType {
  readonly mode: TextMode
  readonly tieBreaker: number
  readonly forbids?: string
}

export const MULTI_MATCH_TYPES = {
  best_fields: { mode: 'words', tieBreaker: 0 },
  most_fields: { mode: 'words', tieBreaker: 1 },
  cross_fields: { mode: 'words', tieBreaker: 0, forbids: 'fuzziness' },
  phrase: { mode: 'phrase', tieBreaker: 0, forbids: 'fuzziness' },
  phrase_prefix: { mode: 'phrase_prefix', tieBreaker: 0, forbids: 'fuzziness' },
  bool_prefix: { mode: 'bool_prefix', tieBreaker: 1, forbids: 'slop' },
} as const satisfies Record<string, MultiMatchType>

const TYPE_NAMES = Object.keys(MULTI_MATCH_TYPES) as (keyof typeof MULTI_MATCH_TYPES)[]

export const parseMultiMatch: QueryParser = (body) => {
  const options = new Options(body, '[multi_match] query')
  const typeName = options.choice('type', TYPE_NAMES, 'parse_exception') ?? 'best_fields'
  const type: MultiMatchType = MULTI_MATCH_TYPES[typeName]
  const named = parseFieldBoosts(options.strings('fields') ?? [])
  const tieBreaker = options.number('tie_breaker') ?? type.tieBreaker
  const lenient = options.boolean('lenient')
  const emptyMatchesAll = readZeroTerms(options)
  const synonymPhrases = options.boolean('auto_generate_synonyms_phrase_query')
  const common: TextOptions = { mode: type.mode, ...readWordOptions(options), slop: readSlop(options), synonymPhrases }
  const text = readQueryText(options)
  if (type.forbids === 'slop' ? common.slop !== 0 : type.forbids && common.fuzzy) {
    throw options.error(`has [${type.forbids}] not allowed for type [${typeName}]`)
  }

  return finishQuery(options, (context, boost) => {
    const patterns = named.size > 0 ? named : defaultFields(context)
    // Searching every field means that some will not suit the text.
    const textOptions = { ...common, lenient: lenient ?? patterns.has('*') }
    const fields = new Map([...resolveFields(context, patterns)].map(([name, own]) => [name, Math.fround(boost * own)]))
    const tie = checkTieBreaker(tieBreaker)
    const clauses =
      typeName === 'cross_fields'
        ? crossFieldClauses(context, fields, text, textOptions, tie, (own = boost) => whenEmpty(own))
        : [...fields].map(
            ([name, fieldBoost]) => textWeight(context, name, text, textOptions, fieldBoost) ?? whenEmpty(fieldBoost),
          )
    return bestOf(clauses, tie)
  })

  function whenEmpty(boost: number): Weight {
    return emptyMatchesAll ? allDocs(boost) : NO_MATCHES
  }
}
