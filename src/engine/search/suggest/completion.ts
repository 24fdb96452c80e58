import { compareUtf8 } from '../../bytes/utf8.js'
import { illegalArgument } from '../../errors.js'
import { Options } from '../../json/options.js'
import type { SearchContext } from '../context.js'
import { blamingIndex } from '../failure.js'
import { hitFetcher } from '../fetch/fetch.js'
import { firstOfEach } from '../hits/first-of-each.js'
import { compareDocs } from '../hits/hit.js'
import { regexpAutomaton } from '../pattern/regexp.js'
import { parseFuzziness } from '../query/fuzzy.js'
import { parseFlags } from '../query/regexp.js'
import { NO_MATCHES } from '../weight/weight.js'
import { type Fuzzy, fuzzyMatcher, patternMatcher, prefixMatcher } from './completion-matching.js'
import { readTarget, type SuggesterParser } from './suggester.js'
import { topCompletions } from './top-completions.js'

/** Elasticsearch works out `AUTO` as if the text had this many characters, whatever it has. */
const ASSUMED_LENGTH = 5

/** The documents with the heaviest inputs that begin with a text. */
export const parseCompletionSuggester: SuggesterParser = (options, prompt) => {
  options.refuse('contexts', 'context')
  const target = readTarget(options)
  const distinct = options.boolean('skip_duplicates') ?? false
  const fuzzy = readFuzzy(options)
  const regexOptions = new Options(
    options.object('regex') ?? {},
    '[regex] of a completion suggester',
    'x_content_parse_exception',
  )
  const syntax = {
    flags: parseFlags(regexOptions.string('flags')),
    maxStates: regexOptions.integer('max_determinized_states'),
  }
  regexOptions.finish()
  const regex = prompt.prefix === undefined ? prompt.regex : undefined
  const text = prompt.prefix ?? prompt.regex ?? prompt.text ?? ''

  const complete = (context: SearchContext) => {
    const field = target.fieldIn(context)
    if (field.kind !== 'completion') throw illegalArgument(`Field [${field.name}] is not a completion suggest field`)
    if (regex !== undefined && fuzzy) throw illegalArgument("can not use 'fuzzy' options with 'regex")
    const matchers = regex
      ? [patternMatcher(regexpAutomaton(regex, syntax))]
      : field
          .readings(text)
          .filter((reading) => reading !== '')
          .map((reading) => (fuzzy ? fuzzyMatcher(reading, fuzzy) : prefixMatcher(reading)))

    return topCompletions(context.snapshot, field.completions.name, matchers, target.shardSize, distinct).map(
      (hit) => ({
        ...hit,
        context,
      }),
    )
  }

  return (contexts, fetchOptions) => {
    const ranked = contexts
      .flatMap((context) => blamingIndex(context, () => complete(context)))
      .sort(
        (left, right) =>
          right.score - left.score ||
          compareUtf8(left.text, right.text) ||
          left.context.position - right.context.position ||
          compareDocs(left, right),
      )
    const shown = (distinct ? firstOfEach(ranked, (hit) => hit.text) : ranked).slice(0, target.size)
    const completions = shown.map((hit) => {
      const origin = { context: hit.context, weight: NO_MATCHES, sortKeys: [], scored: true }
      return { text: hit.text, ...blamingIndex(hit.context, () => hitFetcher(origin, fetchOptions)(hit)) }
    })
    return [{ text, offset: 0, length: text.length, options: completions }]
  }
}

function readFuzzy(outer: Options): Fuzzy | undefined {
  const json = outer.value('fuzzy')
  if (json === undefined || json === false) return undefined
  const options = new Options(
    json === true ? {} : json,
    '[fuzzy] of a completion suggester',
    'x_content_parse_exception',
  )
  const fuzzy = {
    edits: parseFuzziness(options.scalar('fuzziness') ?? 1)(ASSUMED_LENGTH),
    prefixLength: options.integer('prefix_length') ?? 1,
    minLength: options.integer('min_length') ?? 3,
    transpositions: options.boolean('transpositions') ?? true,
    countsCodePoints: options.boolean('unicode_aware') ?? false,
  }
  options.ignore('max_determinized_states')
  options.finish()
  if (fuzzy.prefixLength < 0 || fuzzy.minLength < 0)
    throw options.error('takes no negative [prefix_length] or [min_length]')
  return fuzzy
}
