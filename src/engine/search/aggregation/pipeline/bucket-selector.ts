import { Options } from '../../../json/options.js'
import { bucketSelector } from '../../../script/bucket-script.js'
import { parseScript } from '../../../script/script.js'
import { type PipelineParser, readGapPolicy, readVariables, valuesIn } from './pipeline.js'

/** Keeps the buckets that a script accepts. To the script, a gap that is skipped is NaN. */
export const parseBucketSelector: PipelineParser = (body, name) => {
  const options = new Options(body, `The [bucket_selector] aggregation [${name}]`)
  const policy = readGapPolicy(options)
  const script = options.value('script')
  const variables = readVariables(options)
  options.finish()
  const accepts = bucketSelector(parseScript(script ?? options.missing('script')))
  return {
    input: 'parent',
    paths: [...variables.values()],
    run: (buckets) => buckets.filter((bucket) => accepts(valuesIn(bucket, variables, policy))),
  }
}
