import type { JsonObject } from '../../json/value.js'
import { SearchBudget } from '../budget.js'
import { sizeOf } from '../reply-room.js'
import { type Aggregation, type AggregatorList, ENTRY_BYTES, type Part, type Reduction } from './aggregation.js'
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

/** About what an aggregator takes before it has seen a document. */
const AGGREGATOR_BYTES = 4096

/** The aggregations under one `aggs`. */
export class AggregationList {
  static readonly NONE = new AggregationList([], [])
  /** What their names and `meta` add to each enclosing bucket. */
  private readonly bytesPerBucket: number

  /** @param pipelines In the order in which they run. */
  constructor(
    readonly entries: readonly NamedAggregation[],
    readonly pipelines: readonly NamedPipeline[],
  ) {
    this.bytesPerBucket = [...entries, ...pipelines].reduce(
      (sum, { name, meta }) => sum + ENTRY_BYTES + name.length + sizeOf(meta),
      0,
    )
  }

  bind(scope: Scope): AggregatorList {
    SearchBudget.current?.gather(this.entries.length * AGGREGATOR_BYTES)
    return this.entries.map(({ aggregation }) => aggregation.bind(scope))
  }

  /** Works out the aggregations inside each bucket, then runs the pipelines, which may drop or reorder buckets. */
  reduce(shown: readonly ShownBucket[], reduction: Reduction): readonly ReplyBucket[] {
    const { room } = reduction
    room.take(shown.length * this.bytesPerBucket)
    let buckets: readonly ReplyBucket[] = shown.map((head) => {
      room.take(head.label.length)
      const bucket = new ReplyBucket(head, reduction.typedKeys)
      for (const [place, entry] of this.entries.entries()) {
        const parts = partsAt(head.parts, place)
        const result = entry.aggregation.reduce(parts, reduction)
        if (!result.bucket && !result.buckets) room.take(sizeOf(result.json))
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
