import { tokenCount } from '../../client/text-search.js'
import type { Query } from '../../protocol/query.js'
import { type Field, isNumeric } from './fields.js'
import type { Profile } from './profile.js'
import { caseless, type Leniency, patternsOf, type Word, WordMatcher } from './word-matcher.js'

export interface TextQuery {
  readonly query: Query
  /** For the fields that are not nested. */
  readonly highlight: object
  readonly searched: readonly Field[]
  /** How many fields there was no room for. */
  readonly unsearched: number
}

export const LONGEST_TEXT = 200
/** OpenSearch allows a query 1,024 clauses. These two shares leave room for the filters. */
const MATCHING_CLAUSES = 720
const RANKING_CLAUSES = 60
const MOST_NAMED_HIGHLIGHTS = 16
const MOST_EXACT_FIELDS = 20

/** The query for what a person has typed so far. Each word may be in a different field. */
export function textQuery(profile: Profile, typed: string, leniency: Leniency): TextQuery {
  const text = typed.slice(0, LONGEST_TEXT).trim()
  const words = wordsIn(typed.slice(0, LONGEST_TEXT))
  const tokens = Math.max(1, tokenCount(text))
  const searchable = searchableFields(profile)
  const { searched, ...matching } = fitted(searchable, tokens, leniency)
  const matcher = new WordMatcher(profile.title, {
    ...matching,
    leniency,
    isAlone: words.length === 1,
    hasText: searched.some(({ kind }) => kind === 'text'),
  })
  const within = (path: string | undefined): Field[] => searched.filter((field) => field.nested === path)
  const nestedPaths = [...new Set(searched.flatMap((field) => field.nested ?? []))]
  const nested = (path: string, asked: readonly Word[]) => ({
    path,
    query: anyOf(asked.flatMap((word) => matcher.clauses(within(path), word))),
    ...(profile.spansIndices && { ignore_unmapped: true }),
  })

  const eachWord = words.map((word) =>
    anyOf([
      ...matcher.clauses(within(undefined), word),
      ...nestedPaths.map((path) => ({ nested: nested(path, [word]) })),
    ]),
  )
  const byWords = leniency === 'some words' || eachWord.length < 2 ? eachWord : [{ bool: { must: eachWord } }]
  const nestedHighlights = nestedPaths.map((path) => ({
    nested: { ...nested(path, words), inner_hits: { _source: false, highlight: highlightOf(within(path)) } },
  }))
  const must = anyOf([...byWords, ...wholeValueMatches(profile, text)])
  const should = [...ranking(profile, within(undefined), text, tokens), ...nestedHighlights]
  return {
    query: { bool: { must, should } },
    highlight: highlightOf(within(undefined)),
    searched,
    unsearched: searchable.length - searched.length,
  }
}

function wordsIn(typed: string): Word[] {
  const parts = typed.split(/\s+/)
  return parts
    .map((text, place) => ({ text, isOpen: place === parts.length - 1 }))
    .filter(({ text }) => tokenCount(text) > 0)
}

/** The title and the summary come first. A keyword is left out if its value is also indexed as text. */
function searchableFields({ fields, title, summary }: Profile): Field[] {
  const indexed = fields.filter(({ mapping }) => mapping.index !== false)
  const analyzed = new Set(indexed.filter(({ kind }) => kind === 'text').map(({ name }) => name))
  const rank = ({ name }: Field): number => [summary, title].indexOf(name)
  return indexed
    .filter(({ kind, name }) => kind === 'text' || (kind === 'keyword' && !analyzed.has(name)))
    .sort((one, other) => rank(other) - rank(one))
}

/** Shares out the clauses. On a wide index, forgiving typos takes the place of matching a word's beginning. */
function fitted(fields: readonly Field[], tokens: number, leniency: Leniency) {
  // A token is a clause in each field, and nested fields are asked a second time for their highlights.
  const room = Math.floor(MATCHING_CLAUSES / tokens / (fields.some((field) => field.nested) ? 2 : 1))
  const searched = fields.slice(0, Math.max(1, room))
  const spare = Math.floor(room / Math.max(1, searched.length)) - 1
  return {
    searched,
    triesBeginnings: leniency === 'as typed' || spare > 0,
    expansions: Math.max(1, Math.min(50, spare)),
  }
}

/** The text as a document's id, or as the whole of a value that is not split into words. */
function wholeValueMatches({ fields }: Profile, text: string): Query[] {
  const canHold = (field: Field): boolean => {
    if (isNumeric(field)) return /^-?\d+(\.\d+)?$/.test(text)
    if (field.kind === 'ip') return /^[\da-f]*([.:][\da-f]*){2,}$/i.test(text)
    return (
      field.kind === 'flattened' || (field.kind === 'keyword' && field.path === field.name && tokenCount(text) !== 1)
    )
  }
  const exact = fields
    .filter((field) => !field.nested && field.mapping.index !== false && canHold(field))
    .slice(0, MOST_EXACT_FIELDS)
  const byValue = exact.length === 0 ? [] : [{ multi_match: { query: text, fields: patternsOf(exact), lenient: true } }]
  return [...byValue, { ids: { values: [text], boost: 500 } }]
}

/** First come titles that are the text, then documents with the words whole, then titles that start with it. */
function ranking({ title, columns }: Profile, searched: readonly Field[], query: string, tokens: number): Query[] {
  const tier = (boost: number, filter: Query): Query => ({ constant_score: { filter, boost } })
  const texts = searched
    .filter(({ kind }) => kind === 'text')
    .slice(0, Math.max(1, Math.min(8, RANKING_CLAUSES / tokens)))
  const phrased = texts.filter(
    ({ mapping }) => mapping.type === 'text' && !/docs|freqs/.test(String(mapping.index_options)),
  )
  const whole = columns.get(title ?? '')
  const phrasedTitle = phrased.find(({ name }) => name === title)
  const should: Query[] = []
  if (whole?.kind === 'keyword' && whole.mapping.index !== false) {
    should.push(tier(1000, { term: caseless(whole.path, query) }), tier(100, { prefix: caseless(whole.path, query) }))
  }
  if (texts.length > 0) {
    const fields = patternsOf(texts, title)
    should.push(tier(200, { multi_match: { query, fields, type: 'cross_fields', operator: 'and' } }))
    should.push({ multi_match: { query, fields, type: 'most_fields' } })
  }
  if (tokens > 1 && phrased.length > 0) {
    should.push({ multi_match: { query, fields: patternsOf(phrased, title), type: 'phrase' } })
  }
  if (phrasedTitle) should.push({ match_phrase_prefix: { [phrasedTitle.path]: query } })
  return should
}

function anyOf(queries: readonly Query[]): Query {
  if (queries.length === 0) return { match_none: {} }
  return queries.length === 1 ? queries[0] : { bool: { should: queries } }
}

/** The encoder escapes a document's own markup, so that every `<em>` in a fragment is the server's. */
function highlightOf(fields: readonly Field[]) {
  const paths = fields.length > MOST_NAMED_HIGHLIGHTS ? ['*'] : fields.map(({ path }) => path)
  return { encoder: 'html', fragment_size: 200, fields: Object.fromEntries(paths.map((path) => [path, {}])) } as const
}
