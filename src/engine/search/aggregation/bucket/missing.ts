import type { Leaf } from '../../../segment/snapshot.js'
import type { AggregationParser, AggregatorList, Rows } from '../aggregation.js'
import { aggregationOptions } from '../options.js'
import { ValueSource, type Values } from '../values/source.js'
import type { ValueRows } from '../values/value-rows.js'
import { SingleBucketAggregator, singleBucketAggregation } from './single-bucket.js'

/** One bucket, of the documents that have no value in a field. */
export const parseMissing: AggregationParser = (body, name, children) => {
  const source = new ValueSource(aggregationOptions(body, 'missing', name), 'format')
  return singleBucketAggregation(
    'missing',
    children,
    (scope) => new MissingAggregator(source.bindAny(scope), children.bind(scope)),
  )
}

class MissingAggregator extends SingleBucketAggregator {
  constructor(
    private readonly values: Values,
    children: AggregatorList,
  ) {
    super(children)
  }

  override enter(leaf: Leaf): void {
    super.enter(leaf)
    this.values.enter(leaf)
  }

  protected select(rows: Rows, output: ValueRows): void {
    const { values } = this
    if (values.hasStandIn) return
    let count = 0
    for (let row = 0; row < rows.count; row++) {
      const doc = rows.docs[row]
      if (values.has(doc)) continue
      output.docs[count] = doc
      output.buckets[count++] = rows.buckets[row]
    }
    output.count = count
  }
}
