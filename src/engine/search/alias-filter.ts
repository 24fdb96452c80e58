import type { SearchContext } from './context.js'
import { weigh } from './query/query.js'
import { parseQuery } from './query/registry.js'
import { allOf } from './weight/compound.js'
import type { Weight } from './weight/weight.js'

/** Narrows a weight to what the aliases by which the index was named let through. */
export function withAliasFilter(context: SearchContext, weight: Weight): Weight {
  const { aliasFilter } = context.target
  if (aliasFilter === undefined) return weight
  const filter = weigh(parseQuery(aliasFilter), context.at(''), 0)
  return allOf([weight, { scorer: (leaf) => filter.scorer(leaf) }])
}
