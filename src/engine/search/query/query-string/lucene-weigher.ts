import { illegalArgument } from '../../../errors.js'
import type { SearchContext } from '../../context.js'
import { regexpAutomaton } from '../../pattern/regexp.js'
import { wildcardAutomaton } from '../../pattern/wildcard.js'
import { allDocs } from '../../weight/compound.js'
import type { Rewrite } from '../../weight/multi-term.js'
import { acceptedTerms } from '../../weight/term-set.js'
import type { Weight } from '../../weight/weight.js'
import { existsWeight } from '../exists.js'
import { type FieldBoosts, resolveFields } from '../field-list.js'
import { type Fuzziness, parseFuzziness } from '../fuzzy.js'
import { MULTI_MATCH_TYPES } from '../multi-match.js'
import { rangeWeight } from '../range.js'
import { regexpWeight } from '../regexp.js'
import { isStringField, patternWeight } from '../term-level.js'
import { normalizeWildcard } from '../wildcard.js'
import { ClauseList, type Occurrence, occurrenceFor, type WeighedClause } from './clause-list.js'
import { FieldSearch, type Target } from './field-search.js'
import { QuerySyntaxError } from './lucene-lexer.js'
import type { Atom, Clause, TextBounds } from './lucene-parser.js'
import type { QueryStringSettings } from './settings.js'

export interface LuceneSettings extends QueryStringSettings {
  readonly type: keyof typeof MULTI_MATCH_TYPES
  readonly tieBreaker: number
  readonly quoteAnalyzer: string | undefined
  readonly phraseSlop: number
  /** For a `~` with no number. */
  readonly fuzziness: Fuzziness
  readonly allowsLeadingWildcard: boolean
  readonly rewrite: Rewrite | undefined
  readonly timeZone: string | undefined
  readonly maxStates: number | undefined
}

const EXISTS_FIELD = '_exists_'
const COMPARISON = /^([<>])(=(?=.))?(.+)$/s

/** Turns the clauses of a `query_string` into weights. `field` is `undefined` where the query's `fields` apply. */
export class LuceneWeigher {
  private readonly search: FieldSearch

  constructor(
    private readonly context: SearchContext,
    private readonly settings: LuceneSettings,
    private readonly defaultFields: FieldBoosts,
    lenient: boolean,
  ) {
    this.search = new FieldSearch(context, settings, lenient, settings.tieBreaker)
  }

  /** The operators have no precedence: AND and OR only change how the clauses on their two sides occur. */
  group(clauses: readonly Clause[], field: string | undefined, boost: number): Weight | undefined {
    const { operator } = this.settings
    const list: WeighedClause[] = []
    let first: Weight | undefined
    for (const clause of clauses) {
      const weight = this.clause(clause, field, clause.modifier === 'not' ? 0 : boost)
      const previous = list.at(-1)
      if (
        previous &&
        previous.occurrence !== 'excluded' &&
        clause.conjunction &&
        (clause.conjunction === 'and' || operator === 'and')
      )
        previous.occurrence = occurrenceFor(clause.conjunction)
      if (clause === clauses[0] && !clause.modifier) first = weight
      if (clause.atom.kind === 'run' && weight instanceof ClauseList && !weight.isBoosted)
        list.push(...weight.clauses.map((word) => ({ ...word })))
      else if (weight) list.push({ weight, occurrence: occurrenceOf(clause, operator) })
    }
    if (list.length === 1 && first) return first
    return list.length === 0 ? undefined : new ClauseList(list)
  }

  private clause(
    { atom, field, boost = 1 }: Clause,
    outerField: string | undefined,
    outerBoost: number,
  ): Weight | undefined {
    return this.atom(atom, field ?? outerField, Math.fround(outerBoost * boost))
  }

  private atom(atom: Atom, field: string | undefined, boost: number): Weight | undefined {
    const { context, search, settings } = this
    if (atom.kind === 'group') return this.group(atom.clauses, field, boost)
    if (field === EXISTS_FIELD && (atom.kind === 'word' || atom.kind === 'run' || atom.kind === 'phrase'))
      return existsWeight(context, atom.text, boost)
    const patterns = field === undefined ? this.defaultFields : new Map([[field, 1]])
    const target = {
      fields: atom.kind === 'phrase' ? search.quotedFields(patterns) : resolveFields(context, patterns),
      boost,
    }
    switch (atom.kind) {
      case 'word':
      case 'run':
        return this.words(atom.text, field, target)
      case 'phrase':
        return this.phrase(atom.text, atom.slop ?? settings.phraseSlop, target)
      case 'fuzzy':
        return search.fuzzy(target, atom.text, atom.fuzziness ? parseFuzziness(atom.fuzziness) : settings.fuzziness)
      case 'range':
        return this.range(atom.bounds, target)
      case 'prefix':
        return search.inEach(target, (name, score) =>
          search.prefix(name, atom.text, score, { rewrite: settings.rewrite, skipsKeywords: true }),
        )
      case 'wildcard':
        return atom.text === '*' ? this.anything(field, target) : this.wildcard(atom.text, target)
      case 'regexp':
        return this.regexp(atom.text, target)
    }
  }

  private words(text: string, field: string | undefined, target: Target): Weight | undefined {
    const { type, timeZone } = this.settings
    const [, sign, orEqual, bound] = (field !== undefined && COMPARISON.exec(text)) || []
    if (sign === '>')
      return this.range({ lower: bound, includeLower: orEqual !== undefined, includeUpper: true }, target)
    if (sign === '<')
      return this.range({ upper: bound, includeLower: true, includeUpper: orEqual !== undefined }, target)
    if (field !== undefined && timeZone !== undefined && this.context.field(field)?.kind === 'date')
      return this.range({ lower: text, upper: text, includeLower: true, includeUpper: true }, target)
    if (type === 'cross_fields') return this.search.crossFieldText(target, text)
    return this.search.text(target, text, { mode: MULTI_MATCH_TYPES[type].mode, slop: this.settings.phraseSlop })
  }

  private phrase(text: string, slop: number, target: Target): Weight | undefined {
    if (slop < 0)
      return this.search.inEach(target, () => {
        throw illegalArgument(`Slop must be >= 0, got ${slop}`)
      })
    return this.search.text(target, text, { mode: 'phrase', slop, analyzer: this.settings.quoteAnalyzer })
  }

  private range(bounds: TextBounds, target: Target): Weight | undefined {
    const { context, search, settings } = this
    // Unlike a `range` query with no bounds, `[* TO *]` does not find a text that gave no terms.
    const isOpen = bounds.lower === undefined && bounds.upper === undefined
    return search.inEach(target, (name, boost) => {
      const [lower, upper] = [bounds.lower, bounds.upper].map((bound) => bound && search.normalized(name, bound))
      const anyTerm = isOpen && context.field(name)?.kind === 'text' && { lower: '', includeLower: true }
      return rangeWeight(context, name, { ...bounds, lower, upper, ...anyTerm, timeZone: settings.timeZone }, boost)
    })
  }

  private anything(field: string | undefined, target: Target): Weight | undefined {
    if (field === undefined) return this.search.inEach(target, (name, boost) => existsWeight(this.context, name, boost))
    return field === '*' ? allDocs(target.boost) : existsWeight(this.context, field, target.boost)
  }

  private wildcard(pattern: string, target: Target): Weight | undefined {
    const { context, search, settings } = this
    if (!settings.allowsLeadingWildcard && target.fields.size > 0 && /^[*?]/.test(pattern))
      throw new QuerySyntaxError("'*' or '?' not allowed as first character in WildcardQuery")
    return search.inEach(target, (field, boost) => {
      const mapped = context.field(field)
      const chosen =
        settings.analyzeWildcard || mapped?.kind === 'text' || mapped?.kind === 'completion'
          ? search.analyzer
          : undefined
      const normalizer = chosen ?? (mapped && isStringField(mapped) ? mapped.searchAnalyzer : undefined)
      const terms = () =>
        acceptedTerms(wildcardAutomaton(normalizer ? normalizeWildcard(pattern, normalizer) : pattern))
      return chosen
        ? search.indexedTerms(field, terms(), boost, settings.rewrite)
        : patternWeight(context, { type: 'wildcard', field, rewrite: settings.rewrite, terms }, boost)
    })
  }

  /** Only an analyzer that the query names is applied to it. */
  private regexp(typed: string, target: Target): Weight | undefined {
    const { context, search } = this
    const { rewrite, maxStates } = this.settings
    const pattern = search.analyzer?.normalize(typed) ?? typed
    return search.inEach(target, (field, boost) =>
      search.analyzer
        ? search.indexedTerms(field, acceptedTerms(regexpAutomaton(pattern, { maxStates })), boost, rewrite)
        : regexpWeight(context, { field, pattern, rewrite, maxStates }, boost),
    )
  }
}

function occurrenceOf({ conjunction, modifier }: Clause, operator: 'and' | 'or'): Occurrence {
  if (modifier === 'not') return 'excluded'
  return modifier === 'plus' && operator === 'or' ? 'required' : occurrenceFor(conjunction ?? operator)
}
