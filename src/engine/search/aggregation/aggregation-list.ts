import { emptyObject, type Json, type JsonObject } from '../../json/value.js'
import type { SearchContext } from '../context.js'
import type { Aggregation, AggregatorList, Part, Reduction } from './aggregation.js'

export interface NamedAggregation {
  readonly name: string
  readonly meta: JsonObject | undefined
  readonly aggregation: Aggregation
}

/** The aggregations under one `aggs`. */
export class AggregationList {
  static readonly NONE = new AggregationList([])

  constructor(readonly entries: readonly NamedAggregation[]) {}

  bind(context: SearchContext, isNested: boolean): AggregatorList {
    return this.entries.map(({ aggregation }) => aggregation.bind(context, isNested))
  }

  /** A bucket as the reply shows it: its own members, then the result of each aggregation inside it. */
  reduce(own: JsonObject, parts: readonly Part<AggregatorList>[], reduction: Reduction): JsonObject {
    if (this.entries.length === 0) return own
    const bucket = Object.assign(emptyObject<Json | undefined>(), own)
    for (const [place, { name, meta, aggregation }] of this.entries.entries()) {
      const ownParts = partsAt(parts, place)
      const result = aggregation.reduce(ownParts, reduction)
      bucket[reduction.typedKeys ? `${aggregation.typeName(ownParts)}#${name}` : name] = meta
        ? { meta, ...result }
        : result
    }
    return bucket
  }
}

/** The parts of one of the list's aggregations. */
export function partsAt(parts: readonly Part<AggregatorList>[], place: number): Part[] {
  return parts.map(({ aggregator, bucket }) => ({ aggregator: aggregator[place], bucket }))
}
