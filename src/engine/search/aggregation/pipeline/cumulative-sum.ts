import { aggregationOptions } from '../options.js'
import { simpleValue } from '../result.js'
import { type PipelineParser, readFormat, readPath } from './pipeline.js'

/** Gives each bucket of a histogram the sum of a value over the buckets up to it. */
export const parseCumulativeSum: PipelineParser = (body, name) => {
  const options = aggregationOptions(body, 'cumulative_sum', name)
  const format = readFormat(options)
  const path = readPath(options)
  options.finish()
  return {
    input: 'parent histogram',
    paths: [path],
    run(buckets, self) {
      let sum = 0
      for (const bucket of buckets) {
        sum += path.read(bucket, 'insert_zeros') ?? 0
        bucket.add(self, 'simple_value', simpleValue(sum, format))
      }
      return buckets
    },
  }
}
