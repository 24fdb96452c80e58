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
    if (must.length + filter.length + should.length + mustNot.length === 0) return allDocs(boost)
    const earlierInnerHits = context.innerHits.size
    const required = [
      ...weigh(must, context, boost),
      ...weigh(filter, context, 0).map((each) => wrapped('filter', each)),
    ]
    const excluded = weighExcluded(mustNot, context)
    if (required.length + should.length === 0 && allowsPureNegative) return without(allDocs(0), anyOf(excluded))
    const weighed = weigh(should, context, boost)
    // Elasticsearch rewrites such a query away, inner hits and all.
    if (required.includes(NO_MATCHES)) {
      for (const name of [...context.innerHits.keys()].slice(earlierInnerHits)) context.innerHits.delete(name)
      return NO_MATCHES
    }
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

function weigh(queries: readonly Query[], context: SearchContext, boost: number): Weight[] {
  return queries.map((query) => query.weight(context, boost))
}

/** No hit matches these, so their inner hits are not shown. Their names are, for a hit that another clause let in. */
function weighExcluded(queries: readonly Query[], context: SearchContext): Weight[] {
  if (queries.length === 0) return []
  const apart = context.at(context.nestedPath)
  const weights = weigh(queries, apart, 0)
  for (const [name, query] of apart.namedQueries) context.namedQueries.set(name, query)
  return weights
}
