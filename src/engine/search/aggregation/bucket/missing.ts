import type { Leaf } from '../../../segment/snapshot.js'
import type { AggregationParser, AggregatorList, Rows } from '../aggregation.js'
import { aggregationOptions } from '../options.js'
import { ValueSource, type Values } from '../values/source.js'
import type { ValueRows, ValueSpans } from '../values/value-rows.js'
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
  private spans: ValueSpans | undefined

  constructor(
    private readonly values: Values,
    children: AggregatorList,
  ) {
    super(children)
  }

  override enter(leaf: Leaf): void {
    super.enter(leaf)
    this.spans = this.values.spansIn(leaf)
  }

  protected select(rows: Rows, output: ValueRows): void {
    if (this.values.hasStandIn) return
    const { spans } = this
    let count = 0
    for (let row = 0; row < rows.count; row++) {
      const doc = rows.docs[row]
      if (spans && spans.start(doc) < spans.end(doc)) continue
      output.docs[count] = doc
      output.buckets[count++] = rows.buckets[row]
    }
    output.count = count
  }
}
