import type { Analyzer, Token } from '../../analysis/analyzer.js'
import type { Scalar } from '../../json/value.js'
import type { SearchContext } from '../context.js'
import { allOf, anyOf } from '../weight/compound.js'
import type { Weight } from '../weight/weight.js'
import { AnalyzedText, notText } from './analyzed-text.js'
import { booleanWeight } from './bool.js'
import { countClauses } from './clause-count.js'
import { fuzzyWeight } from './fuzzy.js'
import { scalarText } from './query.js'
import { shingledPhraseWeight } from './shingled-text.js'
import { isStringField, leniently, searchableField, valueWeight } from './term-level.js'
import type { TextOptions } from './text-options.js'

/** To Lucene a phrase is one clause, however long. Here a very long one counts for its memory. */
const PHRASE_WORDS_PER_CLAUSE = 16

/** Looks for text in one field, as the match queries do. Returns `undefined` if the text gives no terms. */
export function textWeight(
  context: SearchContext,
  name: string,
  value: Scalar,
  options: TextOptions,
  boost: number,
): Weight | undefined {
  const chosen = namedAnalyzer(context, options.analyzer)
  const text = scalarText(value)
  const { mode } = options
  // Outside of `leniently`, so that a query with too many clauses stops at its next field.
  countClauses(0)
  return leniently(options.lenient === true, () => {
    const field = searchableField(context, name)
    if (!field || !isStringField(field)) {
      const whole = field?.kind === 'completion' ? field.readings(text) : [text]
      const values = (field || name === '_id') && chosen ? chosen.analyze(text).tokens.map(({ term }) => term) : whole
      return values.length === 0 ? undefined : exactValuesWeight(context, name, values, options, boost)
    }
    const isPhrase = mode === 'phrase' || mode === 'phrase_prefix'
    const quoteAnalyzer = field.kind === 'text' ? field.quoteAnalyzer : field.analyzer
    const analyzer = chosen ?? (isPhrase ? quoteAnalyzer : field.searchAnalyzer)
    const analysis = analyzer.analyze(text, isPhrase ? 'phrase' : undefined)
    const { tokens, ignoresGraph } = analysis
    if (tokens.length === 0) return undefined
    countClauses(isPhrase ? Math.ceil(tokens.length / PHRASE_WORDS_PER_CLAUSE) : tokens.length)
    const shingled = isPhrase && field.kind === 'text' && shingledPhraseWeight(context, field, analysis, options, boost)
    if (shingled) return shingled
    const analyzed = new AnalyzedText(context, field, tokens, options, boost, ignoresGraph)
    if (isPhrase) return mode === 'phrase' ? analyzed.phrase() : analyzed.phrasePrefix()
    // A word with anything after it, even a space, has been typed in full. Elasticsearch checks that only in a plain text.
    const endsInPrefix = mode === 'bool_prefix' && (analyzed.isGraph || tokens[tokens.length - 1].end === text.length)
    return joinWords(analyzed.words(endsInPrefix), options, analyzed.isGraph || followsRemovedWord(tokens))
  })
}

export function namedAnalyzer(context: SearchContext, name: string | undefined): Analyzer | undefined {
  if (name === undefined) return undefined
  const analyzer = context.mapping.analyzers.get(name)
  if (!analyzer) throw context.error(`analyzer [${name}] not found`)
  return analyzer
}

/** Lucene counts the gap, and so takes even one word that has several terms for a list. */
export function followsRemovedWord(tokens: readonly Token[]): boolean {
  return tokens.length > 1 && tokens[0].position > 0
}

/** Joins one clause a word by the operator. No minimum applies to a single word, unless Lucene makes a list of it. */
export function joinWords(clauses: readonly Weight[], options: TextOptions, isAlwaysList = false): Weight {
  const { operator, minimumShouldMatch, join } = options
  const isList = isAlwaysList || clauses.length > 1
  if (join && isList) return join(clauses)
  if (minimumShouldMatch === undefined || !isList) return operator === 'and' ? allOf(clauses) : anyOf(clauses)
  const [required, optional] = operator === 'and' ? [clauses, []] : [[], clauses]
  return booleanWeight({ required, optional, excluded: [], minimumShouldMatch })
}

/** For a field that holds no text. It takes the text whole, unless the query names an analyzer to split it. */
function exactValuesWeight(
  context: SearchContext,
  name: string,
  values: readonly string[],
  options: TextOptions,
  boost: number,
): Weight {
  const { mode, fuzzy } = options
  const type = name === '_id' || name === '_index' ? name : context.field(name)?.type
  if (type && (mode === 'phrase_prefix' || (mode === 'phrase' && values.length > 1))) throw notText(name, type)
  const weigh = (text: string, place: number): Weight => {
    if (type && mode === 'bool_prefix' && options.analyzer !== undefined && place === values.length - 1)
      throw context.error(
        `Can only use prefix queries on keyword and text fields - not on [${name}] which is of type [${type}]`,
      )
    return fuzzy ? fuzzyWeight(context, name, text, fuzzy, boost) : valueWeight(context, name, text, boost)
  }
  return joinWords(values.map(weigh), options)
}
