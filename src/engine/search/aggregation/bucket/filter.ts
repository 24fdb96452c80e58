import type { Leaf } from '../../../segment/snapshot.js'
import { parseQuery } from '../../query/registry.js'
import type { AggregationParser, AggregatorList, Rows } from '../aggregation.js'
import type { ValueRows } from '../values/value-rows.js'
import { RowMatcher } from './row-matcher.js'
import { SingleBucketAggregator, singleBucketAggregation } from './single-bucket.js'

/** One bucket, of the documents that match a query. */
export const parseFilter: AggregationParser = (body, _name, children) => {
  const query = parseQuery(body)
  return singleBucketAggregation(
    'filter',
    children,
    (scope) => new FilterAggregator(new RowMatcher(query, scope.context), children.bind(scope)),
  )
}

class FilterAggregator extends SingleBucketAggregator {
  constructor(
    private readonly matcher: RowMatcher,
    children: AggregatorList,
  ) {
    super(children)
  }

  override enter(leaf: Leaf): void {
    super.enter(leaf)
    this.matcher.enter(leaf)
  }

  protected select(rows: Rows, output: ValueRows): void {
    const { matches } = this.matcher
    this.matcher.match(rows)
    let count = 0
    for (let row = matches.nextFrom(0); row >= 0; row = matches.nextFrom(row + 1)) {
      output.docs[count] = rows.docs[row]
      output.buckets[count++] = rows.buckets[row]
    }
    output.count = count
  }
}
