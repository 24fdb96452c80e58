import { Options } from '../../json/options.js'
import type { Json } from '../../json/value.js'
import { nestedPathOf } from '../../mapping/nesting.js'
import type { Sliced } from '../../tasks/slices.js'
import type { SearchContext } from '../context.js'
import { blamingIndex } from '../failure.js'
import { parseInnerHits } from '../fetch/inner-hits.js'
import { readVectorSearch } from '../query/knn.js'
import { findNearest, neighbourCount, type VectorSearch } from '../query/nearest-vectors.js'
import { nestedWeight } from '../query/nested.js'
import { asQueryError, finishQuery, type Query } from '../query/query.js'
import { parseQuery } from '../query/registry.js'
import { listedDocs, type ScoredDoc } from '../weight/listed-docs.js'
import type { Retrieval } from './retrieval.js'

/** A top-level `knn`: the `k` nearest over all the indices together, where the knn query takes `k` from each. */
export function parseNearest(json: Json, outerFilters: readonly Query[]): Retrieval {
  const options = new Options(json, '[knn]', 'x_content_parse_exception')
  const own = readVectorSearch(options, parseQuery)
  const search = { ...own, filters: [...own.filters, ...outerFilters] }
  const innerHitsJson = options.object('inner_hits')
  const innerHits = innerHitsJson && parseInnerHits(innerHitsJson)
  const common = { boost: options.value('boost'), _name: options.value('_name') }
  options.finish()

  return { resolveQuery: (contexts) => resolveNearest(contexts, search, new Options(common, options.owner), innerHits) }
}

function* resolveNearest(
  contexts: readonly SearchContext[],
  search: VectorSearch,
  common: Options,
  innerHits: ReturnType<typeof parseInnerHits> | undefined,
): Sliced<Query> {
  let found: (ScoredDoc & { position: number })[] = []
  for (const context of contexts) {
    const nearest = blamingIndex(context, () => asQueryError(context, () => findNearest(context, search)))
    found = [...found, ...nearest.map((entry) => ({ ...entry, position: context.position }))]
    found = found
      .sort((left, right) => right.score - left.score)
      .slice(0, neighbourCount(search, context.environment.size))
    yield
  }
  const query: Query = {
    weight: ({ position }, boost) =>
      listedDocs(
        found.filter((entry) => entry.position === position),
        'within top k documents',
        boost,
      ),
  }
  return finishQuery(common, (context, boost) => {
    const path = nestedPathOf(context.mapping, search.field)
    return path === ''
      ? query.weight(context, boost)
      : nestedWeight(context, { path, query, mode: 'max', innerHits }, boost)
  })
}
