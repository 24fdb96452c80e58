import { illegalArgument, validationFailed } from '../../errors.js'
import type { Options } from '../../json/options.js'
import type { Sliced } from '../../tasks/slices.js'
import type { SearchContext } from '../context.js'
import { MATCH_ALL } from '../query/match-all.js'
import type { Query } from '../query/query.js'
import { parseQuery } from '../query/registry.js'
import { anyOf } from '../weight/compound.js'
import { parseNearest } from './nearest.js'
import { parseRetriever } from './retriever.js'

/** What a search looks for. */
export interface Retrieval {
  /** Does what must be done across all the indices first, and gives the query that each of them then runs. */
  resolveQuery(contexts: readonly SearchContext[]): Sliced<Query>
  /** Set when only this many of the matches are ranked, and so can be hits. */
  readonly rankWindow?: number
  /** Beside a top-level `knn`, Elasticsearch scores text by the statistics of all the indices. */
  readonly poolsStatistics?: boolean
}

/** Reads a request's `query` and `knn`, whose scores are added, or else its `retriever`. */
export function readRetrieval(options: Options, size: number): Retrieval {
  const retriever = options.object('retriever')
  if (retriever) {
    const rival = ['query', 'knn', 'sort', 'search_after', 'terminate_after', 'rescore'].find((key) => options.has(key))
    if (rival) throw illegalArgument(`cannot specify [retriever] and [${rival}]`)
    const retrieval = parseRetriever(retriever, [])
    if (size > (retrieval.rankWindow ?? size))
      throw validationFailed(
        `[rrf] requires [rank_window_size: ${retrieval.rankWindow}] be greater than or equal to [size: ${size}]`,
      )
    return retrieval
  }
  const json = options.object('query')
  const query = json && parseQuery(json)
  const nearest = (options.list('knn') ?? []).map((entry) => parseNearest(entry, []))
  if (nearest.length === 0) return plainRetrieval(query ?? MATCH_ALL)
  const parts = query ? [plainRetrieval(query), ...nearest] : nearest
  return { poolsStatistics: true, resolveQuery: (contexts) => resolveSum(parts, contexts) }
}

function* resolveSum(parts: readonly Retrieval[], contexts: readonly SearchContext[]): Sliced<Query> {
  const queries: Query[] = []
  for (const part of parts) queries.push(yield* part.resolveQuery(contexts))
  return { weight: (context, boost) => anyOf(queries.map((each) => each.weight(context, boost))) }
}

export function plainRetrieval(query: Query): Retrieval {
  return { resolveQuery: () => alreadyResolved(query) }
}

// A generator function that is made anew for each request costs V8 a prototype and a hidden class each time.
function* alreadyResolved(query: Query): Sliced<Query> {
  yield
  return query
}
