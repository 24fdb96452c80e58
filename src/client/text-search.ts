import type { Query } from '../protocol/query.js'
import type { FieldMapping } from '../protocol/replies.js'

/** The fields of an index that words can be looked for in. */
export interface TextFields {
  /** The field that names a document, if one seems to. */
  readonly title: string | undefined
  readonly text: readonly string[]
  readonly keywords: readonly string[]
}

/** The best first. */
const TITLE_NAMES = [/^title$/i, /^(name|headline|subject|word|label)$/i, /(^|[\W_])(title|name)$|[a-z](Title|Name)$/i]
/** OpenSearch allows a query 1,024 clauses, and Elasticsearch at least that. The rest is for typos in a keyword title. */
const MOST_CLAUSES = 960
const MOST_MATCHING_CLAUSES = 720
const MOST_EXPANSIONS = 50
const TITLE_BOOST = 3
const WORD_CHARACTERS = /[\p{L}\p{M}\p{N}\p{Extended_Pictographic}]+/gu
/** An analyzer may make a token of each of these. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/gu

export function textFieldsOf(mappings: readonly FieldMapping[]): TextFields {
  const leaves = new Map(mappings.flatMap((mapping) => leavesOf(mapping, '')))
  const ofType = (type: RegExp): string[] =>
    [...leaves].filter(([, field]) => type.test(field.type ?? '')).map(([path]) => path)
  const text = ofType(/^(text|match_only_text|search_as_you_type)$/)
  const keywords = ofType(/^keyword$/)
  const title = TITLE_NAMES.flatMap((name) => [...text, ...keywords].filter((path) => name.test(path))).at(0)
  return { title, text, keywords }
}

/** Nested fields are left out, since only a `nested` query reaches them. */
function leavesOf({ properties, fields }: FieldMapping, prefix: string): [string, FieldMapping][] {
  return Object.entries(properties ?? fields ?? {})
    .filter(([, field]) => field.type !== 'nested' && field.index !== false)
    .flatMap(([name, field]) => [
      [prefix + name, field] as [string, FieldMapping],
      ...leavesOf(field, `${prefix}${name}.`),
    ])
}

/** About how many tokens an analyzer makes of the text. */
export function tokenCount(text: string): number {
  return text.replace(UNSPACED, ' $& ').match(WORD_CHARACTERS)?.length ?? 0
}

/**
 * A query for what a person typed. Documents rank in tiers: those whose title is the text, then those with all its
 * words as typed, then those with all its words allowing for typos, then the rest. Within a tier, BM25 decides.
 * `unsearched` counts the fields that there was no room for.
 */
export function forgivingQuery(fields: TextFields, query: string): { query: Query; unsearched: number } {
  const { title } = fields
  const { matched, ranked, keywords, expansions, unsearched } = fitted(fields, Math.max(1, tokenCount(query)))
  const boosted = (path: string): string => (path === title ? `${path}^${TITLE_BOOST}` : path)
  const tier = (boost: number, filter: Query): Query => ({ constant_score: { filter, boost } })
  const equals = (path: string): Query => ({ term: { [path]: { value: query, case_insensitive: true } } })
  const should = keywords.map((path) => tier(isPartOf(title, path) ? 1000 : 10, equals(path)))
  if (title !== undefined && keywords.includes(title)) should.push({ fuzzy: { [title]: { value: query } } })
  if (matched.length > 0) {
    const inRanked = { query, fields: ranked.map(boosted) }
    const typos = { ...inRanked, fuzziness: 'AUTO', max_expansions: expansions } as const
    should.push(
      tier(200, { multi_match: { ...inRanked, type: 'cross_fields', operator: 'and' } }),
      tier(100, { multi_match: { ...typos, operator: 'and' } }),
      { multi_match: { query, fields: matched.map(boosted), type: 'most_fields' } },
      { multi_match: { ...typos, tie_breaker: 0.3 } },
    )
  }
  return { query: { bool: { should, minimum_should_match: 1 } }, unsearched }
}

/** The keyword fields whose values are not also indexed as text. */
export function loneKeywords({ text, keywords }: TextFields): string[] {
  return keywords.filter((path) => !text.includes(path.replace(/\.[^.]*$/, '')))
}

/**
 * Shares out the clauses, the title's first. Finding the words comes before ranking them and forgiving typos, which on
 * a wide index only some fields get. A token is one clause in a matched field. In a ranked one it is another, and two
 * for each of its expansions.
 */
function fitted(fields: TextFields, tokens: number) {
  const titleFirst = (paths: readonly string[]): string[] => [
    ...new Set([...paths.filter((path) => isPartOf(fields.title, path)), ...paths]),
  ]
  const matched = titleFirst(fields.text).slice(0, Math.max(1, MOST_MATCHING_CLAUSES / tokens))
  const left = Math.max(0, MOST_CLAUSES - matched.length * tokens)
  const lone = loneKeywords(fields)
  const keywordRoom = Math.max(left / 2, Math.min(lone.length, left - 3 * tokens))
  const keywords = titleFirst([...lone, ...fields.keywords]).slice(0, keywordRoom)
  const roomForEachToken = (left - keywords.length) / tokens
  const ranked = matched.slice(0, Math.max(1, roomForEachToken / 3))
  const expansions = Math.floor((roomForEachToken / ranked.length - 1) / 2)
  return {
    matched,
    ranked,
    keywords,
    expansions: Math.max(1, Math.min(MOST_EXPANSIONS, expansions)),
    unsearched: fields.text.length - matched.length + lone.filter((path) => !keywords.includes(path)).length,
  }
}

function isPartOf(field: string | undefined, path: string): boolean {
  return field !== undefined && (path === field || path.startsWith(`${field}.`))
}
