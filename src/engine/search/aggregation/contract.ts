import type { JsonObject } from '../../json/value.js'
import type { Sliced } from '../../tasks/slices.js'
import type { MatchCollector } from '../collect.js'
import type { SearchContext } from '../context.js'
import type { FieldsSource } from '../fetch/options.js'
import type { Hit } from '../hits/hit.js'
import type { ReplyRoom } from '../reply-room.js'
import type { Weight } from '../weight/weight.js'

/** The `aggs` of a request, parsed. `parseAggregations(json)` in aggregation/aggregations.ts makes one. */
export interface Aggregations<Collector extends AggregationCollector = AggregationCollector> {
  /** Makes what gathers the matches of one index. It throws if that index's mapping does not suit the request. */
  collector(context: SearchContext, scoring: Scoring): Collector
  /** Joins the finished collectors into the reply's `aggregations`, which a search of no index does not have. */
  reduce(collectors: readonly Collector[], options: ReplyOptions): JsonObject | undefined
}

export interface ReplyOptions {
  readonly typedKeys: boolean
  readonly maxBuckets: number | undefined
  readonly room: ReplyRoom
}

/** How the search scores and shows its hits, which `top_hits` follows. It need not be ready until the first match. */
export interface Scoring {
  readonly weight: Weight
  /** The search's `fields`, which serve a `top_hits` that has none. */
  readonly sourceFields: FieldsSource | undefined
  /** How many of the best hits `rescore` wants. */
  readonly rescoreWindow: number
  rescore(best: Hit[]): Hit[]
}

export interface AggregationCollector extends MatchCollector {
  /** Whether the batches must carry scores. */
  readonly needsScores: boolean
  /** Called after the last match. The snapshot is still held, so this is the place for a pass of its own. */
  finish(): Sliced<void>
}
