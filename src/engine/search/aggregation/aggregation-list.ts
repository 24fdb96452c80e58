import type { JsonObject } from '../../json/value.js'
import type { Aggregation, AggregatorList, Part, Reduction } from './aggregation.js'
import type { Pipeline } from './pipeline/pipeline.js'
import { type BucketHead, type Named, ReplyBucket } from './result.js'
import type { Scope } from './scope.js'

export interface NamedAggregation extends Named {
  readonly type: string
  readonly aggregation: Aggregation
  readonly hasManyBuckets: boolean
  readonly children: AggregationList
}

export interface NamedPipeline extends Named {
  readonly type: string
  readonly pipeline: Pipeline
}

/** A bucket that has made it into the reply, with each index's share of it. */
export interface ShownBucket extends BucketHead {
  readonly parts: readonly Part<AggregatorList>[]
}

/** The aggregations under one `aggs`. */
export class AggregationList {
  static readonly NONE = new AggregationList([], [])

  /** @param pipelines In the order in which they run. */
  constructor(
    readonly entries: readonly NamedAggregation[],
    readonly pipelines: readonly NamedPipeline[],
  ) {}

  bind(scope: Scope): AggregatorList {
    return this.entries.map(({ aggregation }) => aggregation.bind(scope))
  }

  /** Works out the aggregations inside each bucket, then runs the pipelines, which may drop or reorder buckets. */
  reduce(shown: readonly ShownBucket[], reduction: Reduction): readonly ReplyBucket[] {
    let buckets: readonly ReplyBucket[] = shown.map((head) => {
      const bucket = new ReplyBucket(head, reduction.typedKeys)
      for (const [place, entry] of this.entries.entries()) {
        const parts = partsAt(head.parts, place)
        const result = entry.aggregation.reduce(parts, reduction)
        bucket.add(entry, reduction.typedKeys ? entry.aggregation.typeName(parts) : '', result)
      }
      return bucket
    })
    for (const entry of this.pipelines) buckets = entry.pipeline.run(buckets, entry)
    return buckets
  }

  /** For a bucket that has no others beside it. No pipeline that drops buckets is allowed in one. */
  reduceOne(
    own: JsonObject,
    docCount: number,
    parts: readonly Part<AggregatorList>[],
    reduction: Reduction,
  ): ReplyBucket {
    return this.reduce([{ key: '', label: '', docCount, own, parts }], reduction)[0]
  }
}

/** The parts of one of the list's aggregations. */
export function partsAt(parts: readonly Part<AggregatorList>[], place: number): Part[] {
  return parts.map(({ aggregator, bucket }) => ({ aggregator: aggregator[place], bucket }))
}
