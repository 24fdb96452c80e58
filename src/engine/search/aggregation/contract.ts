import type { JsonObject } from '../../json/value.js'
import type { Sliced } from '../../tasks/slices.js'
import type { MatchCollector } from '../collect.js'
import type { SearchContext } from '../context.js'
import type { Weight } from '../weight/weight.js'

/** The `aggs` of a request, parsed. `parseAggregations(json)` in aggregation/aggregations.ts makes one. */
export interface Aggregations<Collector extends AggregationCollector = AggregationCollector> {
  /**
   * Makes what gathers the matches of one index. It throws if that index's mapping does not suit the request.
   * @param weight Gives the query's weight, to highlight or explain hits by. It is not called before `reduce`.
   */
  collector(context: SearchContext, weight: () => Weight): Collector
  /** Joins the finished collectors, of which there may be none, into the reply's `aggregations`. */
  reduce(collectors: readonly Collector[], options: { readonly typedKeys: boolean }): JsonObject
}

export interface AggregationCollector extends MatchCollector {
  /** Whether the batches must carry scores. */
  readonly needsScores: boolean
  /** Called after the last match. The snapshot is still held, so this is the place for a pass of its own. */
  finish(): Sliced<void>
}
