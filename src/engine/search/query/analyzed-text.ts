import type { Token } from '../../analysis/analyzer.js'
import { illegalArgument } from '../../errors.js'
import type { SearchContext } from '../context.js'
import { MAX_CLAUSES } from '../weight/clause-limit.js'
import { allOf, anyOf } from '../weight/compound.js'
import { multiTermWeight } from '../weight/multi-term.js'
import { outlined } from '../weight/outline.js'
import { type Phrase, phraseWeight, synonymWeight, wordingsWeight } from '../weight/phrase.js'
import { prefixedTerms } from '../weight/term-set.js'
import { anyMatch, NO_MATCHES, type Weight } from '../weight/weight.js'
import { DEFAULT_MAX_EXPANSIONS, fuzzyWeight } from './fuzzy.js'
import { indexedPrefixWeight, type StringField, termWeight } from './term-level.js'
import type { TextOptions } from './text-options.js'
import { pathsOf, sectionsOf, slotsOf } from './token-graph.js'

/** Turns the tokens of a query's text into weights on one field. There is at least one token. */
export class AnalyzedText {
  readonly isGraph: boolean

  constructor(
    private readonly context: SearchContext,
    private readonly field: StringField,
    private readonly tokens: readonly Token[],
    private readonly options: TextOptions,
    private readonly boost: number,
    ignoresGraph = false,
  ) {
    this.isGraph = !ignoresGraph && tokens.some((token) => token.positionLength > 1)
  }

  /** One clause for each word, or for each run of words that has a synonym. */
  words(endsInPrefix: boolean): Weight[] {
    const sections = this.isGraph ? sectionsOf(this.tokens) : undefined
    const slots = sections ? [] : slotsOf(this.tokens)
    const last = (sections ?? slots).length - 1
    if (!sections) return slots.map(({ terms }, place) => this.alternatives(terms, endsInPrefix && place === last))
    return sections.map((section, place) => {
      const isPrefix = endsInPrefix && place === last
      if (section.every((token) => token.positionLength === 1))
        return this.alternatives(
          section.map(({ term }) => term),
          isPrefix,
        )
      return anyOf(pathsOf(section).map((path) => this.synonymPath(path, isPrefix)))
    })
  }

  phrase(): Weight {
    const [first, second] = this.isGraph ? [] : slotsOf(this.tokens)
    // After a word that was removed, Lucene adds up the scores of one word's several terms, and takes them for no synonyms.
    if (first && !second && this.tokens[0].position > 0) return anyOf(first.terms.map((term) => this.term(term)))
    return this.anyWording(this.wordings())
  }

  phrasePrefix(): Weight {
    if (this.field.kind !== 'text') throw notText(this.field.name, this.field.type)
    return this.completedPhrase(this.wordings())
  }

  private completedPhrase(wordings: readonly Phrase[]): Weight {
    if (wordings.some((slots) => slots.length > 1)) this.requirePositions()
    const { slop = 0, maxExpansions = DEFAULT_MAX_EXPANSIONS } = this.options
    const common = { kind: 'phrase', field: this.field.name, boost: this.boost, slop, maxExpansions } as const
    return outlined(this.anyCompletion(wordings, slop), anyMatch(wordings.map((slots) => ({ ...common, slots }))))
  }

  private anyCompletion(wordings: readonly Phrase[], slop: number): Weight {
    if (wordings.length > 1 && slop > 0) return anyOf(wordings.map((slots) => this.anyCompletion([slots], slop)))
    const completed = wordings.map((slots) => {
      const { offset, terms: prefixes } = slots[slots.length - 1]
      return [...slots.slice(0, -1), { offset, terms: this.completions(prefixes) }]
    })
    if (completed.every((slots) => slots[slots.length - 1].terms.length === 0)) return NO_MATCHES
    // The words of a wording that nothing completes still count toward the rarity of the whole.
    if (completed.length > 1) return wordingsWeight(this.context.snapshot, this.field.schema, completed, this.boost)
    // The completions of a lone prefix are not synonyms: each has its own rarity.
    const [only] = completed
    return only.length === 1 ? anyOf(only[0].terms.map((term) => this.term(term))) : this.exactly(only, slop)
  }

  private wordings(): Phrase[] {
    return this.isGraph ? pathsOf(this.tokens) : [slotsOf(this.tokens)]
  }

  private anyWording(wordings: readonly Phrase[]): Weight {
    const slop = this.options.slop ?? 0
    if (wordings.length === 1 || slop > 0) return anyOf(wordings.map((slots) => this.exactly(slots, slop)))
    this.requirePositions()
    return wordingsWeight(this.context.snapshot, this.field.schema, wordings, this.boost)
  }

  private exactly(slots: Phrase, slop: number): Weight {
    if (slots.length === 1)
      return slots[0].terms.length === 1 ? this.term(slots[0].terms[0]) : this.alternatives(slots[0].terms, false)
    this.requirePositions()
    return phraseWeight(this.context.snapshot, this.field.schema, slots, slop, this.boost)
  }

  private synonymPath(path: Phrase, endsInPrefix: boolean): Weight {
    const asPhrase = this.options.synonymPhrases !== false && this.field.schema.detail === 'positions'
    if (asPhrase && endsInPrefix) return this.completedPhrase([path])
    if (asPhrase && path.length > 1) return this.exactly(path, 0)
    return allOf(path.map(({ terms }) => this.alternatives(terms, false)))
  }

  /** As in Elasticsearch, a word that has synonyms is not made fuzzy, or taken for a prefix. */
  private alternatives(terms: readonly string[], isPrefix: boolean): Weight {
    const { context, field, options, boost } = this
    if (terms.length > 1) return synonymWeight(context.snapshot, field.schema, terms, boost)
    if (isPrefix) {
      return (
        indexedPrefixWeight(context, field, terms[0], boost) ??
        multiTermWeight(context.snapshot, field.schema, prefixedTerms(terms[0]), boost, options.fuzzy?.rewrite)
      )
    }
    return options.fuzzy ? fuzzyWeight(context, field.name, terms[0], options.fuzzy, boost) : this.term(terms[0])
  }

  private term(term: string): Weight {
    return termWeight(this.context, this.field, term, this.boost)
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

export function notText(name: string, type: string): Error {
  return illegalArgument(`Can only use phrase queries on text fields - not on [${name}] which is of type [${type}]`)
}
