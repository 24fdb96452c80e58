import { Options } from '../../../json/options.js'
import { describeNumber, type Result, simpleValue, singleValue } from '../result.js'
import type { ValueFormat } from '../values/value-format.js'
import { type PipelineParser, readFormat, readGapPolicy, readPath } from './pipeline.js'

type Entries = readonly { readonly label: string; readonly value: number }[]

export const parseSumBucket = bucketMetric('sum_bucket', 'simple_value', (entries, format) =>
  simpleValue(sumOf(entries), format),
)

export const parseAvgBucket = bucketMetric('avg_bucket', 'simple_value', (entries, format) =>
  simpleValue(sumOf(entries) / entries.length, format),
)

export const parseMinBucket = bucketMetric('min_bucket', 'bucket_metric_value', (entries, format) =>
  extreme(entries, Math.min, format),
)

export const parseMaxBucket = bucketMetric('max_bucket', 'bucket_metric_value', (entries, format) =>
  extreme(entries, Math.max, format),
)

/** A pipeline that sums up one value of each bucket of an aggregation beside it. */
function bucketMetric(
  type: string,
  typeName: string,
  summarize: (entries: Entries, format: ValueFormat) => Result,
): PipelineParser {
  return (body, name) => {
    const options = new Options(body, `The [${type}] aggregation [${name}]`)
    const policy = readGapPolicy(options)
    const format = readFormat(options)
    const path = readPath(options)
    options.finish()
    return {
      input: 'sibling',
      paths: [path],
      run(buckets, self) {
        for (const bucket of buckets) bucket.add(self, typeName, summarize(path.readEach(bucket, policy), format))
        return buckets
      },
    }
  }
}

function sumOf(entries: Entries): number {
  return entries.reduce((sum, { value }) => sum + value, 0)
}

/** The least or the greatest value, with the keys of all the buckets that have it. */
function extreme(entries: Entries, pick: (left: number, right: number) => number, format: ValueFormat): Result {
  // As in Elasticsearch, 0 and -0 neither beat nor equal each other.
  const first = entries[0]?.value ?? Number.NaN
  const best = entries.reduce((kept, { value }) => (value === kept ? kept : pick(kept, value)), first)
  const keys = entries.filter(({ value }) => Object.is(value, best)).map(({ label }) => label)
  return singleValue(best, { ...describeNumber('value', best, format), keys })
}
