import { parsingError } from '../../../errors.js'
import type { Options } from '../../../json/options.js'
import { isObject, type Json } from '../../../json/value.js'
import type { Named, ReplyBucket } from '../result.js'
import { numberFormat, type ValueFormat } from '../values/value-format.js'
import { BucketsPath, GAP_POLICIES, type GapPolicy } from './buckets-path.js'

/** An aggregation that is worked out from the results of others, once they are in the reply. */
export interface Pipeline {
  /**
   * What it works on: the buckets of an aggregation beside it, or those of the aggregation that it is in, which may
   * have to be a histogram's.
   */
  readonly input: 'sibling' | 'parent' | 'parent histogram'
  readonly paths: readonly BucketsPath[]
  /** Takes the buckets that it is in, adds its results to them, and returns those that stay. */
  run(buckets: readonly ReplyBucket[], self: Named): readonly ReplyBucket[]
}

/** Parses what follows a pipeline's type. */
export type PipelineParser = (body: Json, name: string) => Pipeline

/** A `buckets_path` that is one path. */
export function readPath(options: Options): BucketsPath {
  const [text = options.missing('buckets_path')] = options.strings('buckets_path') ?? []
  return new BucketsPath(text)
}

/** A `buckets_path` that gives a script its variables. One path alone is `_value`, and those of a list are numbered. */
export function readVariables(options: Options): Map<string, BucketsPath> {
  const json = options.value('buckets_path') ?? options.missing('buckets_path')
  const entries = isObject(json)
    ? Object.entries(json)
    : (options.strings('buckets_path') ?? []).map(
        (text, place) => [Array.isArray(json) ? `_value${place}` : '_value', text] as const,
      )
  return new Map(
    entries.map(([variable, text]) => {
      if (typeof text !== 'string') throw parsingError(`${options.owner} takes a string for the path of [${variable}]`)
      return [variable, new BucketsPath(text)]
    }),
  )
}

export function readGapPolicy(options: Options): GapPolicy {
  return options.choice('gap_policy', GAP_POLICIES, 'parsing_exception') ?? 'skip'
}

export function readFormat(options: Options): ValueFormat {
  return numberFormat(options.string('format'))
}

/** A script's variables in one bucket. */
export function valuesIn(
  bucket: ReplyBucket,
  variables: ReadonlyMap<string, BucketsPath>,
  policy: GapPolicy,
): Map<string, number | null> {
  return new Map([...variables].map(([variable, path]) => [variable, path.read(bucket, policy) ?? null]))
}
