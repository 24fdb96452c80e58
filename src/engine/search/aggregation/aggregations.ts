import { EngineError } from '../../errors.js'
import type { Json, JsonObject } from '../../json/value.js'
import type { Leaf } from '../../segment/snapshot.js'
import type { Sliced } from '../../tasks/slices.js'
import type { Batch } from '../scorer/batch.js'
import { type AggregatorList, Reduction } from './aggregation.js'
import type { AggregationList } from './aggregation-list.js'
import type { AggregationCollector, Aggregations } from './contract.js'
import { checkPlacement } from './pipeline/validation.js'
import { parseAggregationList } from './registry.js'
import { collectBatch } from './root-rows.js'
import { Matches, Scope } from './scope.js'

/** Parses a request's `aggs`. `undefined` when it names none. */
export function parseAggregations(json: Json): Aggregations | undefined {
  const list = parseAggregationList(json)
  checkPlacement(list, undefined)
  if (list.entries.length === 0) return undefined
  const aggregations: Aggregations<RootCollector> = {
    collector: (context, scoring) => new RootCollector(list, new Matches(context, scoring)),
    reduce: (collectors, { typedKeys, room, maxBuckets }) =>
      reduce(list, collectors, new Reduction(typedKeys, room, maxBuckets)),
  }
  return aggregations
}

/** Puts every match into one bucket, which the top-level aggregations take for their enclosing one. */
class RootCollector implements AggregationCollector {
  readonly aggregators: AggregatorList
  readonly needsScores: boolean

  constructor(
    list: AggregationList,
    private readonly matches: Matches,
  ) {
    this.aggregators = list.bind(new Scope(matches))
    this.needsScores = matches.needsScores
  }

  enter(leaf: Leaf): void {
    for (const aggregator of this.aggregators) aggregator.enter(leaf)
  }

  collect(batch: Batch): void {
    this.matches.batch = batch
    collectBatch(this.aggregators, batch)
  }

  *finish(): Sliced<void> {
    for (const aggregator of this.aggregators) if (aggregator.finish) yield* aggregator.finish()
  }
}

function reduce(
  list: AggregationList,
  collectors: readonly RootCollector[],
  reduction: Reduction,
): JsonObject | undefined {
  if (collectors.length === 0) return undefined
  const parts = collectors.map(({ aggregators }) => ({ aggregator: aggregators, bucket: 0 }))
  try {
    return list.reduceOne({}, 0, parts, reduction).json
  } catch (error) {
    throw error instanceof EngineError ? new ReductionFailure(error) : error
  }
}

/** No index is to blame, so Elasticsearch lists no root cause. */
class ReductionFailure extends EngineError {
  constructor(cause: EngineError) {
    const details = { phase: 'fetch', grouped: true, failed_shards: [] }
    super('search_phase_execution_exception', cause.message, { status: cause.status, details, cause })
  }

  override rootCauses(): EngineError[] {
    return []
  }
}
