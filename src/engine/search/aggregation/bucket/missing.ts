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
    (context, bound) => new MissingAggregator(source.bind(context), bound),
  )
}

class MissingAggregator extends SingleBucketAggregator {
  private column: ReturnType<Values['columnOf']>

  constructor(
    private readonly values: Values,
    children: AggregatorList,
  ) {
    super(children)
  }

  override enter(leaf: Leaf): void {
    super.enter(leaf)
    this.column = this.values.columnOf(leaf)
  }

  protected select(rows: Rows, output: ValueRows): void {
    if (this.values.hasStandIn) return
    const { column } = this
    let count = 0
    for (let row = 0; row < rows.count; row++) {
      const doc = rows.docs[row]
      if (column && column.start(doc) < column.end(doc)) continue
      output.docs[count] = doc
      output.buckets[count++] = rows.buckets[row]
    }
    output.count = count
  }
}
