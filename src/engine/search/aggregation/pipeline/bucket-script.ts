import { illegalArgument } from '../../../errors.js'
import { bucketScript } from '../../../script/bucket-script.js'
import { parseScript } from '../../../script/script.js'
import { aggregationOptions, readOption } from '../options.js'
import { simpleValue } from '../result.js'
import { type PipelineParser, readFormat, readGapPolicy, readVariables, valuesIn } from './pipeline.js'

/** Gives each bucket a value that a script works out from its others. A bucket with a gap in them gets none. */
export const parseBucketScript: PipelineParser = (body, name) => {
  const options = aggregationOptions(body, 'bucket_script', name)
  const policy = readGapPolicy(options)
  const format = readFormat(options)
  const script = readOption(options, 'script', parseScript)
  const variables = readVariables(options)
  options.finish()
  if (!script) throw illegalArgument(`${options.owner} requires [script]`)
  const compute = bucketScript(script)
  return {
    input: 'parent',
    paths: [...variables.values()],
    run(buckets, self) {
      for (const bucket of buckets) {
        const values = valuesIn(bucket, variables, policy)
        const hasGap = [...values.values()].some((value) => value === null || Number.isNaN(value))
        const value = hasGap && policy !== 'insert_zeros' ? null : compute(values)
        if (value !== null) bucket.add(self, 'simple_value', simpleValue(value, format))
      }
      return buckets
    },
  }
}
