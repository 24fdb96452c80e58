import type { Options } from '../../json/options.js'
import type { Sliced } from '../../tasks/slices.js'
import type { SearchContext } from '../context.js'
import { MATCH_ALL } from '../query/match-all.js'
import type { Query } from '../query/query.js'
import { parseQuery } from '../query/registry.js'

/** What a search looks for. */
export interface Retrieval {
  /** Does what must be done across all the indices first, and gives the query that each of them then runs. */
  resolveQuery(contexts: readonly SearchContext[]): Sliced<Query>
  /** Set when only this many of the matches are ranked, and so can be hits. */
  readonly rankWindow?: number
}

export function readRetrieval(options: Options, _size: number): Retrieval {
  options.refuse('knn', 'retriever')
  const json = options.object('query')
  return plainRetrieval(json ? parseQuery(json) : MATCH_ALL)
}

export function plainRetrieval(query: Query): Retrieval {
  return {
    *resolveQuery() {
      yield
      return query
    },
  }
}
