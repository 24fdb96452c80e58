import type { Analyzer, Token } from '../../analysis/analyzer.js'
import { illegalArgument } from '../../errors.js'
import type { Scalar } from '../../json/value.js'
import type { SearchContext } from '../context.js'
import type { PhraseSlot } from '../scorer/phrase-matcher.js'
import { allOf, anyOf } from '../weight/compound.js'
import { MAX_CLAUSES, multiTermWeight, tooManyClauses } from '../weight/multi-term.js'
import { PhraseWeight } from '../weight/phrase.js'
import { prefixedTerms } from '../weight/term-set.js'
import { NO_MATCHES, type Weight } from '../weight/weight.js'
import { booleanWeight } from './bool.js'
import { DEFAULT_MAX_EXPANSIONS, fuzzyWeight } from './fuzzy.js'
import { scalarText } from './query.js'
import { isStringField, leniently, type StringField, searchableField, termWeight, valueWeight } from './term-level.js'
import type { TextOptions } from './text-options.js'

/** Looks for text in one field, as the match queries do. Returns `undefined` if the text gives no terms. */
export function textWeight(
  context: SearchContext,
  name: string,
  text: Scalar,
  options: TextOptions,
  boost: number,
): Weight | undefined {
  const chosen = namedAnalyzer(context, options.analyzer)
  return leniently(options.lenient === true, () => {
    const field = searchableField(context, name)
    if (!field || !isStringField(field)) {
      const values = field && chosen ? chosen.analyze(scalarText(text)).tokens.map(({ term }) => term) : [text]
      return values.length === 0 ? undefined : exactValuesWeight(context, name, values, options, boost)
    }
    const isPhrase = options.mode === 'phrase' || options.mode === 'phrase_prefix'
    const analyzer = chosen ?? (isPhrase && field.kind === 'text' ? field.quoteAnalyzer : field.searchAnalyzer)
    const { tokens } = analyzer.analyze(scalarText(text))
    const slots = slotsOf(tokens)
    if (slots.length === 0) return undefined
    const search = new AnalyzedText(context, field, options, boost)
    if (options.mode === 'phrase_prefix') return search.phrasePrefix(slots)
    if (options.mode === 'phrase') return search.phrase(slots)
    // A word with anything after it, even a space, has been typed in full.
    return search.words(
      slots,
      options.mode === 'bool_prefix' && tokens[tokens.length - 1].end === scalarText(text).length,
    )
  })
}

export function namedAnalyzer(context: SearchContext, name: string | undefined): Analyzer | undefined {
  if (name === undefined) return undefined
  const analyzer = context.mapping.analyzers.get(name)
  if (!analyzer) throw context.error(`analyzer [${name}] not found`)
  return analyzer
}

/** Gathers the tokens that share a position. */
export function slotsOf(tokens: readonly Token[]): PhraseSlot[] {
  if (tokens.length > MAX_CLAUSES) throw tooManyClauses()
  const slots: { offset: number; terms: string[] }[] = []
  for (const { position, term } of tokens) {
    const last = slots.at(-1)
    if (last?.offset === position) last.terms.push(term)
    else slots.push({ offset: position, terms: [term] })
  }
  return slots
}

/** Joins one clause a word by the operator. A single word is not a boolean query, so no minimum applies to it. */
export function joinWords(clauses: readonly Weight[], { operator, minimumShouldMatch }: TextOptions): Weight {
  if (minimumShouldMatch === undefined || clauses.length === 1)
    return operator === 'and' ? allOf(clauses) : anyOf(clauses)
  const [required, optional] = operator === 'and' ? [clauses, []] : [[], clauses]
  return booleanWeight({ required, optional, excluded: [], minimumShouldMatch })
}

/** For a field that holds no text. It takes the text whole, unless the query names an analyzer to split it. */
function exactValuesWeight(
  context: SearchContext,
  name: string,
  values: readonly Scalar[],
  options: TextOptions,
  boost: number,
): Weight {
  const { mode, fuzzy } = options
  const type = name === '_id' || name === '_index' ? name : context.field(name)?.type
  if (type && (mode === 'phrase_prefix' || (mode === 'phrase' && values.length > 1))) throw notText(name, type)
  const weigh = (text: string): Weight =>
    fuzzy ? fuzzyWeight(context, name, text, fuzzy, boost) : valueWeight(context, name, text, boost)
  return joinWords(values.map(scalarText).map(weigh), options)
}

function notText(name: string, type: string): Error {
  return illegalArgument(`Can only use phrase queries on text fields - not on [${name}] which is of type [${type}]`)
}

class AnalyzedText {
  constructor(
    private readonly context: SearchContext,
    private readonly field: StringField,
    private readonly options: TextOptions,
    private readonly boost: number,
  ) {}

  words(slots: readonly PhraseSlot[], endsInPrefix: boolean): Weight {
    const clauses = slots.map(({ terms }, place) => {
      const isPrefix = endsInPrefix && place === slots.length - 1
      return anyOf(terms.map((term) => (isPrefix ? this.prefix(term) : this.word(term))))
    })
    return joinWords(clauses, this.options)
  }

  phrase(slots: readonly PhraseSlot[]): Weight {
    const { context, field, options, boost } = this
    if (slots.length === 1) return anyOf(slots[0].terms.map((term) => termWeight(context, field, term, boost)))
    this.requirePositions()
    return new PhraseWeight(context.snapshot, field.schema, slots, options.slop ?? 0, boost)
  }

  phrasePrefix(slots: readonly PhraseSlot[]): Weight {
    if (this.field.kind !== 'text') throw notText(this.field.name, this.field.type)
    if (slots.length > 1) this.requirePositions()
    const last = slots[slots.length - 1]
    const terms = this.completions(last.terms)
    return terms.length === 0 ? NO_MATCHES : this.phrase([...slots.slice(0, -1), { offset: last.offset, terms }])
  }

  private word(term: string): Weight {
    const { context, field, options, boost } = this
    return options.fuzzy
      ? fuzzyWeight(context, field.name, term, options.fuzzy, boost)
      : termWeight(context, field, term, boost)
  }

  private prefix(term: string): Weight {
    return multiTermWeight(
      this.context.snapshot,
      this.field.schema,
      prefixedTerms(term),
      this.boost,
      this.options.fuzzy?.rewrite,
    )
  }

  /** As in Elasticsearch, these are the first terms met, segment by segment, and not the first in the whole index. */
  private completions(prefixes: readonly string[]): string[] {
    const limit = Math.min(this.options.maxExpansions ?? DEFAULT_MAX_EXPANSIONS, MAX_CLAUSES)
    const found = new Set<string>()
    for (const prefix of prefixes) {
      for (const { segment } of this.context.snapshot.leaves) {
        const dictionary = segment.inverted(this.field.name)?.dictionary
        if (!dictionary) continue
        const [from, to] = dictionary.prefixRange(Buffer.from(prefix))
        for (let ordinal = from; ordinal < to && found.size < limit; ordinal++) found.add(dictionary.term(ordinal))
      }
    }
    return [...found]
  }

  private requirePositions(): void {
    if (this.field.schema.detail === 'positions') return
    throw illegalArgument(`field:[${this.field.name}] was indexed without position data; cannot run PhraseQuery`)
  }
}
