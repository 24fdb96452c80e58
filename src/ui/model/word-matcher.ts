import type { MultiMatchOptions, Query } from '../../protocol/query.js'
import type { Field } from './fields.js'

export type Leniency = 'as typed' | 'typos' | 'some words'

export interface Word {
  readonly text: string
  /** It is still being typed, so it also matches as a beginning. */
  readonly isOpen: boolean
}

interface Matching {
  readonly leniency: Leniency
  readonly isAlone: boolean
  readonly hasText: boolean
  readonly triesBeginnings: boolean
  /** How many spellings each field may try for a word. */
  readonly expansions: number
}

const TITLE_BOOST = 3

export class WordMatcher {
  constructor(
    private readonly title: string | undefined,
    private readonly matching: Matching,
  ) {}

  /** The ways in which these fields can hold the word. */
  clauses(fields: readonly Field[], word: Word): Query[] {
    const { leniency, triesBeginnings, expansions } = this.matching
    const texts = fields.filter(({ kind }) => kind === 'text')
    const inKeywords = fields.filter(({ kind }) => kind === 'keyword').map((field) => this.inKeyword(field, word))
    const beginning = word.isOpen ? this.across(texts, word, { type: 'bool_prefix' }) : undefined
    if (leniency === 'as typed') return [...(beginning ?? this.across(texts, word, {})), ...inKeywords]
    // OpenSearch refuses a fuzzy query on the other kinds of keyword.
    const spelt = fields.filter(({ kind, mapping }) => kind === 'text' || mapping.type === 'keyword')
    const typos = this.across(spelt, word, { fuzziness: 'AUTO', max_expansions: expansions, tie_breaker: 0.3 })
    return triesBeginnings ? [...typos, ...(beginning ?? []), ...inKeywords] : typos
  }

  private across(fields: readonly Field[], word: Word, options: MultiMatchOptions): Query[] {
    if (fields.length === 0) return []
    const asked = { query: word.text, fields: patternsOf(fields, this.title), ...options }
    if (this.matching.leniency === 'some words') return [{ multi_match: asked }]
    if (this.matching.isAlone) return [{ multi_match: { ...asked, operator: 'and' } }]
    // A stop word leaves no token, and must not fail the words beside it.
    return [{ multi_match: { ...asked, operator: 'and', zero_terms_query: 'all' } }]
  }

  private inKeyword({ path }: Field, { text, isOpen }: Word): Query {
    // With no text field, only a wildcard finds a word inside a value. It reads every term, so it is the last resort.
    if (!this.matching.hasText) return { wildcard: caseless(path, `*${text.replace(/[*?\\]/g, '\\$&')}*`) }
    return isOpen ? { prefix: caseless(path, text) } : { term: caseless(path, text) }
  }
}

/** In a list of fields, `^` starts a boost and cannot be escaped, so a wildcard stands in for it. */
export function patternsOf(fields: readonly Field[], boosted?: string): string[] {
  return fields.map(({ path, name }) => path.replaceAll('^', '*') + (name === boosted ? `^${TITLE_BOOST}` : ''))
}

export function caseless(path: string, value: string) {
  return { [path]: { value, case_insensitive: true } }
}
