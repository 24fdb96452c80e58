import { illegalArgument } from '../../errors.js'
import type { SearchContext } from '../context.js'
import { REGEXP_FLAGS, type RegexpFlag, type RegexpOptions, regexpAutomaton } from '../pattern/regexp.js'
import { parseRewrite, type Rewrite } from '../weight/multi-term.js'
import { acceptedTerms, type TermSet } from '../weight/term-set.js'
import type { Weight } from '../weight/weight.js'
import { finishQuery, type QueryParser, readFieldQuery, requireValue, scalarText } from './query.js'
import { patternWeight, type StringField, termText } from './term-level.js'

/** Lucene's bits, for `flags_value`. */
const FLAG_BITS: Record<RegexpFlag, number> = {
  INTERSECTION: 1,
  EMPTY: 4,
  ANYSTRING: 8,
  INTERVAL: 0x20,
  COMPLEMENT: 0x10002,
}

export interface RegexpSearch extends RegexpOptions {
  readonly field: string
  readonly pattern: string
  readonly rewrite: Rewrite | undefined
}

export const parseRegexp: QueryParser = (body) => {
  const { field, options } = readFieldQuery('regexp', body, 'value')
  const bits = options.integer('flags_value')
  const named = parseFlags(options.string('flags'))
  const search: RegexpSearch = {
    field,
    pattern: scalarText(requireValue(options)),
    flags: bits === undefined ? named : REGEXP_FLAGS.filter((flag) => bits & FLAG_BITS[flag]),
    ignoreCase: options.boolean('case_insensitive'),
    maxStates: options.integer('max_determinized_states'),
    rewrite: parseRewrite(options.string('rewrite')),
  }
  return finishQuery(options, (context, boost) => regexpWeight(context, search, boost))
}

export function regexpWeight(context: SearchContext, search: RegexpSearch, boost: number): Weight {
  const { field, pattern, rewrite } = search
  const limit = context.limit('index.max_regex_length')
  if (pattern.length > limit) {
    throw illegalArgument(
      `The length of regex [${pattern.length}] used in the Regexp Query request has exceeded the allowed maximum of [${limit}]. This maximum can be set by changing the [index.max_regex_length] index level setting.`,
    )
  }
  const terms = (mapped: StringField | undefined): TermSet =>
    acceptedTerms(regexpAutomaton(mapped ? termText(mapped, pattern) : pattern, search))
  return patternWeight(context, { type: 'regexp', field, rewrite, terms }, boost)
}

export function parseFlags(text: string | undefined): RegexpFlag[] | undefined {
  const names = (text || 'ALL')
    .toUpperCase()
    .split('|')
    .filter((name) => name !== '' && name !== 'NONE')
  return names.flatMap((name) => {
    const flags = REGEXP_FLAGS.filter((flag) => name === flag || name === 'ALL')
    if (flags.length === 0)
      throw illegalArgument(`Unknown regexp flag [${name}]: use ALL, NONE or any of ${REGEXP_FLAGS.join('|')}`)
    return flags
  })
}
