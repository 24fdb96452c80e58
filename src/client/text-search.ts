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
/** A fuzzy query becomes up to 50 clauses for each word in each field, and a server allows a limited number. */
const MOST_FUZZY_CLAUSES = 900
const TITLE_BOOST = 3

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

/**
 * A query for what a person typed. Documents rank in tiers: those whose title is the text, then those with all its
 * words as typed, then those with all its words allowing for typos, then the rest. Within a tier, BM25 decides.
 */
export function forgivingQuery({ title, text, keywords }: TextFields, query: string): Query {
  const fields = text.map((path) => (path === title ? `${path}^${TITLE_BOOST}` : path))
  const isTitle = (path: string): boolean => path === title || path.startsWith(`${title}.`)
  const tier = (boost: number, filter: Query): Query => ({ constant_score: { filter, boost } })
  const equals = (path: string): Query => ({ term: { [path]: { value: query, case_insensitive: true } } })
  const should = keywords.map((path) => tier(isTitle(path) ? 1000 : 10, equals(path)))
  if (title !== undefined && keywords.includes(title)) should.push({ fuzzy: { [title]: { value: query } } })
  if (fields.length === 0) return { bool: { should, minimum_should_match: 1 } }

  const words = query.split(/\s+/).length
  const max_expansions = Math.max(1, Math.min(50, Math.floor(MOST_FUZZY_CLAUSES / (2 * words * fields.length))))
  const typos = { query, fields, fuzziness: 'AUTO', max_expansions } as const
  should.push(
    tier(200, { multi_match: { query, fields, type: 'cross_fields', operator: 'and' } }),
    tier(100, { multi_match: { ...typos, operator: 'and' } }),
    { multi_match: { query, fields, type: 'most_fields' } },
    { multi_match: { ...typos, tie_breaker: 0.3 } },
  )
  return { bool: { should } }
}
