import { validationFailed } from '../../../errors.js'
import { Options } from '../../../json/options.js'
import { isScalar, type Json } from '../../../json/value.js'
import { type BucketKey, compareKeys } from '../bucket/order.js'
import { aggregationOptions, readCount, readOption } from '../options.js'
import type { ReplyBucket } from '../result.js'
import { BucketsPath, type GapPolicy } from './buckets-path.js'
import { type PipelineParser, readGapPolicy } from './pipeline.js'

interface Criterion {
  readonly path: BucketsPath
  /** 1 for ascending, and -1. */
  readonly sign: number
}

/** Orders the buckets that their aggregation returned, and takes a page of them. */
export const parseBucketSort: PipelineParser = (body, name) => {
  const options = aggregationOptions(body, 'bucket_sort', name)
  const criteria = readOption(options, 'sort', () => options.list('sort')?.flatMap(readCriteria)) ?? []
  const from = readCount(options, 'from', 0) ?? 0
  const size = readCount(options, 'size', 1) ?? Infinity
  const policy = readGapPolicy(options)
  options.finish()
  if (criteria.length === 0 && from === 0 && size === Infinity)
    throw validationFailed(`[${name}] is configured to perform nothing. Set [sort], [size] or [from].`)
  return {
    input: 'parent',
    paths: criteria.map(({ path }) => path),
    run: (buckets) => sortBuckets(buckets, criteria, policy).slice(from, from + size),
  }
}

function readCriteria(json: Json): Criterion[] {
  if (typeof json === 'string') return [{ path: new BucketsPath(json), sign: 1 }]
  const entry = new Options(json, 'An entry of [sort]', 'x_content_parse_exception')
  return entry.remainingKeys().map((text) => {
    const body = entry.value(text)
    const options = new Options(isScalar(body) ? { order: body } : body, `The sort on [${text}]`)
    const order = options.choice('order', ['asc', 'desc'])
    options.finish()
    return { path: new BucketsPath(text), sign: order === 'desc' ? -1 : 1 }
  })
}

/** A gap comes last, and a bucket that has only gaps to sort by is dropped. Buckets that tie keep their order. */
function sortBuckets(
  buckets: readonly ReplyBucket[],
  criteria: readonly Criterion[],
  policy: GapPolicy,
): ReplyBucket[] {
  const gap = policy === 'insert_zeros' ? 0 : Number.NaN
  return buckets
    .map((bucket) => ({
      bucket,
      values: criteria.map(({ path }) => (path.text === '_key' ? bucket.head.key : (path.read(bucket, policy) ?? gap))),
    }))
    .filter(({ values }) => values.length === 0 || !values.every(Number.isNaN))
    .sort((left, right) =>
      criteria.reduce(
        (order, { sign }, place) => order || compareValues(left.values[place], right.values[place], sign),
        0,
      ),
    )
    .map(({ bucket }) => bucket)
}

function compareValues(left: BucketKey, right: BucketKey, sign: number): number {
  return Number(Number.isNaN(left)) - Number(Number.isNaN(right)) || sign * compareKeys(left, right)
}
