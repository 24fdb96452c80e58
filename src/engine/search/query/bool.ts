import { Options } from '../../json/options.js'
import type { SearchContext } from '../context.js'
import { allDocs, allOf, anyOf, withOptional, without } from '../weight/compound.js'
import { outlined } from '../weight/outline.js'
import { NO_MATCHES, type Weight, wrapped } from '../weight/weight.js'
import { readMinimumShouldMatch, requiredMatches } from './minimum-should-match.js'
import { finishQuery, type Query, type QueryParser } from './query.js'

export interface BooleanClauses {
  /** `must` and `filter`. They differ only in the boost that they were made with. */
  readonly required: readonly Weight[]
  readonly optional: readonly Weight[]
  readonly excluded: readonly Weight[]
  readonly minimumShouldMatch: string | undefined
}

export const parseBool: QueryParser = (body, parseInner) => {
  const options = new Options(body, '[bool] query', 'x_content_parse_exception')
  const clauses = (key: string): Query[] => {
    if (options.value(key) === null) return []
    return (options.list(key) ?? []).map((clause) => options.within(key, () => parseInner(clause)))
  }
  const must = clauses('must')
  const filter = clauses('filter')
  const should = clauses('should')
  const mustNot = [...clauses('must_not'), ...clauses('mustNot')]
  const minimumShouldMatch = readMinimumShouldMatch(options)
  const allowsPureNegative = options.boolean('adjust_pure_negative') ?? true

  return finishQuery(options, (context, boost) => {
    const clauseCount = must.length + filter.length + should.length + mustNot.length
    if (clauseCount === 0) return allDocs(boost)
    // Lucene turns a lone filter into a constant score, which hands no boost down.
    const isLoneFilter = clauseCount === 1 && filter.length === 1
    const filtering = isLoneFilter || boost === 0 ? context : context.within({ boostAroundFilter: boost })
    const filters = weightsOf(filter, filtering, 0).map((each) => wrapped('filter', each))
    const required = [...weightsOf(must, context, boost), ...filters]
    // No hit matches these, so their inner hits are not shown. Their names are, for a hit that another clause let in.
    const excluded = weightsOf(mustNot, filtering.within({ innerHits: new Map() }), 0)
    const weighed = weightsOf(should, context, boost)
    if (required.length + should.length === 0 && allowsPureNegative) return without(allDocs(0), anyOf(excluded))
    // They could only add to a score that nobody reads, and are kept for highlighting alone.
    const isIdle = boost === 0 && required.length > 0 && minimumShouldMatch === undefined && weighed.length > 0
    const optional = isIdle ? [outlined(NO_MATCHES, { kind: 'clauses', optional: weighed, minMatches: 1 })] : weighed
    return booleanWeight({ required, optional, excluded, minimumShouldMatch })
  })
}

export function booleanWeight({ required, optional, excluded, minimumShouldMatch }: BooleanClauses): Weight {
  const minMatches = minimumShouldMatch === undefined ? 0 : requiredMatches(minimumShouldMatch, optional.length)
  let included: Weight
  if (required.length === 0) included = anyOf(optional, Math.max(1, minMatches))
  else if (minMatches > 0) included = allOf([...required, anyOf(optional, minMatches)])
  else included = optional.length === 0 ? allOf(required) : withOptional(allOf(required), anyOf(optional))
  return excluded.length === 0 || included === NO_MATCHES ? included : without(included, anyOf(excluded))
}

function weightsOf(queries: readonly Query[], context: SearchContext, boost: number): Weight[] {
  return queries.map((query) => query.weight(context, boost))
}
