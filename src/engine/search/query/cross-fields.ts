import type { Analyzer } from '../../analysis/analyzer.js'
import { builtInAnalyzer } from '../../analysis/registry.js'
import type { Scalar } from '../../json/value.js'
import type { TermsSchema } from '../../segment/field-schema.js'
import type { SearchContext } from '../context.js'
import { FieldStatistics } from '../scorer/bm25.js'
import { anyOf, bestOf } from '../weight/compound.js'
import { IndexedTerm } from '../weight/indexed-term.js'
import { outlined } from '../weight/outline.js'
import { TermWeight } from '../weight/term.js'
import { type Weight, wrapped } from '../weight/weight.js'
import { countClauses } from './clause-count.js'
import type { FieldBoosts } from './field-list.js'
import { scalarText } from './query.js'
import { isStringField, leniently, termText, valueWeight } from './term-level.js'
import type { TextOptions } from './text-options.js'
import { followsRemovedWord, joinWords, namedAnalyzer, textWeight } from './text-weight.js'
import { slotsOf } from './token-graph.js'

interface FieldTerm {
  readonly schema: TermsSchema
  readonly term: IndexedTerm
  readonly boost: number
}

/**
 * Searches several fields as if they were one: each word may be in any of them. That needs the same words in all, so
 * there is one clause for each group of fields that share an analyzer.
 * @param whenEmpty Stands in for a group whose text gives no terms. A field that is alone keeps its boost.
 */
export function crossFieldClauses(
  context: SearchContext,
  fields: FieldBoosts,
  text: Scalar,
  options: TextOptions,
  tieBreaker: number,
  whenEmpty: (fieldBoost?: number) => Weight | [] = () => [],
): Weight[] {
  return groupByAnalyzer(context, fields, options).flatMap(([analyzer, group]) => {
    if (group.size === 1) {
      const [[name, boost]] = group
      return textWeight(context, name, text, options, boost) ?? whenEmpty(boost)
    }
    const anywhere = (word: string): Weight => blendedWord(context, group, word, options.lenient === true, tieBreaker)
    if (!analyzer) return anywhere(scalarText(text))
    const { tokens } = analyzer.analyze(scalarText(text))
    const words = slotsOf(tokens).map(({ terms }) => anyOf(terms.map(anywhere)))
    return words.length === 0 ? whenEmpty() : joinWords(words, options, followsRemovedWord(tokens))
  })
}

/** Fields that take the text as it is, such as plain keywords and numbers, are grouped under `undefined`. */
function groupByAnalyzer(
  context: SearchContext,
  fields: FieldBoosts,
  options: TextOptions,
): [Analyzer | undefined, FieldBoosts][] {
  const chosen = namedAnalyzer(context, options.analyzer)
  const groups = new Map<Analyzer | undefined, Map<string, number>>()
  const completions: [undefined, FieldBoosts][] = []
  for (const [name, boost] of fields) {
    const field = context.field(name)
    const analyzes = field && isStringField(field) && field.searchAnalyzer !== builtInAnalyzer('keyword')
    const analyzer = chosen ?? (analyzes ? field.searchAnalyzer : undefined)
    if (!analyzer && field?.kind === 'completion') completions.push([undefined, new Map([[name, boost]])])
    else groups.set(analyzer, (groups.get(analyzer) ?? new Map()).set(name, boost))
  }
  return [...groups, ...completions]
}

function blendedWord(
  context: SearchContext,
  fields: FieldBoosts,
  word: string,
  lenient: boolean,
  tieBreaker: number,
): Weight {
  countClauses(fields.size)
  const terms: FieldTerm[] = []
  const others: Weight[] = []
  for (const [name, boost] of fields) {
    leniently(lenient, () => {
      const field = context.field(name)
      if (!field?.indexed || !('schema' in field)) others.push(valueWeight(context, name, word, boost))
      else
        terms.push({
          schema: field.schema,
          term: IndexedTerm.lookUp(context.snapshot, field.name, termText(field, word)),
          boost,
        })
    })
  }
  const present = bestOf(blend(context, terms), tieBreaker)
  const absent = terms.flatMap(({ schema, term, boost }) =>
    term.docFreq > 0 ? [] : new TermWeight(context.snapshot, schema, term, boost),
  )
  const blended = outlined(present, { kind: 'clauses', optional: [present, ...absent], minMatches: 1 })
  return bestOf([...others, wrapped('blended', blended)], tieBreaker)
}

/**
 * Makes a word about as rare in every field as in the one where it is commonest, which keeps a slight lead. Otherwise
 * "Smith" would score best as a first name, where it is rare.
 */
function blend({ snapshot }: SearchContext, terms: readonly FieldTerm[]): Weight[] {
  const present = terms
    .filter(({ term }) => term.docFreq > 0)
    .sort((left, right) => right.term.docFreq - left.term.docFreq)
  const statistics = present.map(({ term }) => FieldStatistics.of(snapshot, term.field))
  let docFreq = Math.min(present[0]?.term.docFreq ?? 0, ...statistics.map(({ totalTermFreq }) => totalTermFreq))
  return present.map(({ schema, term, boost }, place) => {
    if (place > 0 && present[place - 1].term.docFreq > term.docFreq) docFreq++
    return new TermWeight(snapshot, schema, term, boost, Math.min(docFreq, statistics[place].docCount))
  })
}
