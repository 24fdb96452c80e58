import type { Options } from '../../json/options.js'
import type { SearchContext } from '../context.js'
import { unscored } from '../weight/compound.js'
import { type Weight, wrapped } from '../weight/weight.js'
import { finishQuery, type Query } from './query.js'

type WeighRescored = (boost: number, minScore: number | undefined) => Weight

/**
 * `finishQuery` for a query that gives the matches of `inner` new scores. It also reads `min_score`, which needs those
 * scores even where a boost of 0 asks only what matches. `bind` runs in any case, so that its errors are reported.
 */
export function finishRescoringQuery(
  options: Options,
  inner: Query,
  bind: (context: SearchContext) => WeighRescored,
): Query {
  const givenMinScore = options.number('min_score')
  const minScore = givenMinScore === undefined ? undefined : Math.fround(givenMinScore)
  // Lucene turns a query with a boost of 0 into a constant score, which hands no boost down.
  const isConstant = options.number('boost') === 0

  return finishQuery(options, (context, boost) => {
    const weighRescored = bind(context)
    if (boost !== 0) return weighRescored(boost, minScore)
    if (minScore === undefined) return wrapped('function', inner.weight(context, 0))
    // A filter loses its own boost.
    return unscored(weighRescored(isConstant ? 1 : context.boostAroundFilter, minScore))
  })
}
