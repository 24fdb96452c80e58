import type { Analyzer } from '../../../analysis/analyzer.js'
import type { Field } from '../../../mapping/field.js'
import type { SearchContext } from '../../context.js'
import { MAX_CLAUSES, tooManyClauses } from '../../weight/clause-limit.js'
import { anyOf, bestOf, constantScore } from '../../weight/compound.js'
import { multiTermWeight, type Rewrite } from '../../weight/multi-term.js'
import { synonymWeight } from '../../weight/phrase.js'
import { prefixedTerms, type TermSet } from '../../weight/term-set.js'
import { NO_MATCHES, type Weight } from '../../weight/weight.js'
import { crossFieldClauses } from '../cross-fields.js'
import { type FieldBoosts, resolveFields } from '../field-list.js'
import { type Fuzziness, fuzzyWeight } from '../fuzzy.js'
import {
  isStringField,
  leniently,
  patternWeight,
  type StringField,
  termText,
  termWeight,
  valueWeight,
} from '../term-level.js'
import type { TextOptions } from '../text-options.js'
import { namedAnalyzer, textWeight } from '../text-weight.js'
import { slotsOf } from '../token-graph.js'
import { ClauseList, sealed } from './clause-list.js'
import type { QueryStringSettings } from './settings.js'

/** Where one piece of a query string is looked for, and how much it counts. */
export interface Target {
  readonly fields: FieldBoosts
  readonly boost: number
}

interface PrefixOptions {
  readonly rewrite?: Rewrite
  readonly skipsKeywords?: boolean
}

/** Looks for the pieces of a query string in several fields at once. A piece that gives no terms has no weight. */
export class FieldSearch {
  readonly analyzer: Analyzer | undefined
  private pieceCount = 0

  constructor(
    private readonly context: SearchContext,
    readonly settings: QueryStringSettings,
    private readonly lenient: boolean,
    private readonly tieBreaker: number,
  ) {
    this.analyzer = namedAnalyzer(context, settings.analyzer)
  }

  isMapped(name: string): boolean {
    return name === '_id' || name === '_index' || this.context.field(name) !== undefined
  }

  /** The fields in which to look for a phrase. */
  quotedFields(patterns: FieldBoosts): FieldBoosts {
    const { context, settings } = this
    const quoted = new Map<string, number>()
    for (const [name, boost] of resolveFields(context, patterns)) {
      const suffixed = name + (settings.quoteFieldSuffix ?? '')
      const chosen = context.field(suffixed) ? suffixed : name
      quoted.set(chosen, Math.fround((quoted.get(chosen) ?? 1) * boost))
    }
    return quoted
  }

  /** The best of the fields' weights. Only that of a lone field stays open as a list. */
  inEach(
    { fields, boost }: Target,
    weigh: (name: string, boost: number) => Weight | undefined,
    tieBreaker = this.tieBreaker,
  ): Weight | undefined {
    if (++this.pieceCount > MAX_CLAUSES) throw tooManyClauses()
    if (fields.size === 0) return NO_MATCHES
    const weights = [...fields].flatMap(([name, own]) => {
      const weight = leniently(this.lenient, () => weigh(name, Math.fround(boost * own)))
      if (!weight) return []
      return own !== 1 && weight instanceof ClauseList ? new ClauseList(weight.clauses, true) : weight
    })
    return best(weights, tieBreaker)
  }

  text(target: Target, text: string, given: TextOptions, tieBreaker = this.tieBreaker): Weight | undefined {
    const options = this.textOptions(given)
    return this.inEach(target, (name, boost) => textWeight(this.context, name, text, options, boost), tieBreaker)
  }

  crossFieldText({ fields, boost }: Target, text: string): Weight | undefined {
    if (fields.size < 2) return this.text({ fields, boost }, text, { mode: 'words' })
    const boosted = new Map([...fields].map(([name, own]) => [name, Math.fround(boost * own)]))
    const groups = crossFieldClauses(this.context, boosted, text, this.textOptions({ mode: 'words' }), this.tieBreaker)
    return best(groups, this.tieBreaker)
  }

  fuzzy(target: Target, word: string, fuzziness: Fuzziness): Weight | undefined {
    // The edits go by the length as it was typed, which normalizing may change.
    const fuzzy = { ...this.settings.fuzzy, fuzziness: () => fuzziness([...word].length) }
    return this.inEach(target, (name, boost) =>
      fuzzyWeight(this.context, name, this.normalized(name, word), fuzzy, boost),
    )
  }

  /** With `skipsKeywords`, a keyword field takes the text as a `prefix` query would, whatever analyzer is named. */
  prefix(
    name: string,
    text: string,
    boost: number,
    { rewrite, skipsKeywords }: PrefixOptions = {},
  ): Weight | undefined {
    const { context, settings } = this
    const startingWith = (prefix: string, score: number): Weight => {
      const terms = (field: StringField | undefined) => prefixedTerms(field ? termText(field, prefix) : prefix)
      return patternWeight(context, { type: 'prefix', field: name, rewrite, terms }, score)
    }
    const field = context.field(name)
    if (!field || !isStringField(field) || (skipsKeywords && field.kind === 'keyword')) return startingWith(text, boost)
    if (!settings.analyzeWildcard) return startingWith(this.normalized(name, text), boost)
    return this.analyzedPrefix(field, text, boost, startingWith)
  }

  /** As `prefix` under `analyze_wildcard`, but by `indexedTerms`. */
  indexedPrefix(name: string, text: string, boost: number): Weight | undefined {
    const field = this.context.field(name)
    const startingWith = (prefix: string, score: number): Weight =>
      this.indexedTerms(name, prefixedTerms(prefix), score)
    if (field && (isStringField(field) || this.analyzer)) return this.analyzedPrefix(field, text, boost, startingWith)
    return startingWith(field?.kind === 'completion' ? (field.readings(text)[0] ?? text) : text, boost)
  }

  /**
   * For where Elasticsearch runs a pattern on the index's terms without regard to the field's type. A field that has
   * none matches nothing and gives no error, and a boolean is a T or an F.
   */
  indexedTerms(name: string, terms: TermSet, boost: number, rewrite?: Rewrite): Weight {
    const field = this.context.field(name)
    if (!field?.indexed || !('schema' in field) || field.kind === 'bytes') return NO_MATCHES
    if (field.kind === 'keyword' && field.isKeyed) return NO_MATCHES
    return multiTermWeight(this.context.snapshot, field.schema, terms, boost, rewrite)
  }

  /** The text may turn out to be several words, of which only the last is a prefix. */
  private analyzedPrefix(
    field: Field,
    text: string,
    boost: number,
    startingWith: (prefix: string, score: number) => Weight,
  ): Weight | undefined {
    const { context, settings } = this
    const slots = slotsOf(this.normalizerOf(field.name)?.analyze(text).tokens ?? [])
    const words = slots.map(({ terms }, place) => {
      const [first] = terms
      if (place === slots.length - 1)
        return terms.length === 1
          ? startingWith(first, boost)
          : constantScore(anyOf(terms.map((term) => startingWith(term, 0))), boost)
      if (!isStringField(field)) return anyOf(terms.map((term) => valueWeight(context, field.name, term, boost)))
      return terms.length === 1
        ? termWeight(context, field, first, boost)
        : synonymWeight(context.snapshot, field.schema, terms, boost)
    })
    return words.length < 2 ? words[0] : ClauseList.of(words, settings.operator)
  }

  /** The analyzer whose character filters a pattern, a fuzzy word or a bound goes through. */
  normalizerOf(name: string): Analyzer | undefined {
    const field = this.context.field(name)
    return this.analyzer ?? (field && isStringField(field) ? field.searchAnalyzer : undefined)
  }

  normalized(name: string, text: string): string {
    return this.normalizerOf(name)?.normalize(text) ?? text
  }

  private textOptions(given: TextOptions): TextOptions {
    const { operator, analyzer, synonymPhrases } = this.settings
    const join = (words: readonly Weight[]): Weight => ClauseList.of(words, operator)
    return { ...given, analyzer: given.analyzer ?? analyzer, operator, synonymPhrases, join, lenient: this.lenient }
  }
}

function best(weights: readonly Weight[], tieBreaker: number): Weight | undefined {
  return weights.length < 2
    ? weights[0]
    : bestOf(
        weights.map((weight) => sealed(weight)),
        tieBreaker,
      )
}
