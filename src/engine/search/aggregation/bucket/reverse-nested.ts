import { illegalArgument } from '../../../errors.js'
import { Options } from '../../../json/options.js'
import { isNested } from '../../../mapping/nesting.js'
import type { Leaf } from '../../../segment/snapshot.js'
import { Level } from '../../nested/blocks.js'
import type { AggregationParser, AggregatorList, Rows } from '../aggregation.js'
import { withRoom } from '../per-bucket.js'
import type { ValueRows } from '../values/value-rows.js'
import { SingleBucketAggregator, singleBucketAggregation } from './single-bucket.js'

/** One bucket, of what holds the nested objects: the documents, or with `path`, the objects of a level between. */
export const parseReverseNested: AggregationParser = (body, name, children) => {
  const options = new Options(body, `The [reverse_nested] aggregation [${name}]`)
  const path = options.string('path') ?? ''
  options.finish()
  return singleBucketAggregation('reverse_nested', children, (scope) => {
    const { mapping, nestedPath } = scope.context
    // An index that lacks the enclosing aggregation's path has no rows here, and is not at fault.
    const hasRows = nestedPath === '' || isNested(mapping, nestedPath)
    if (hasRows && path !== '' && !(isNested(mapping, path) && `${nestedPath}.`.startsWith(`${path}.`)))
      throw illegalArgument(`Reverse nested path [${path}] is not a parent of the current nested scope [${nestedPath}]`)
    return new ReverseNestedAggregator(path, children.bind(scope.at(path)))
  })
}

class ReverseNestedAggregator extends SingleBucketAggregator {
  private holders!: Level
  private docBase = 0
  /** By bucket, and numbered across the segments. A holder counts once, however many of its objects are in the bucket. */
  private lastHolders = new Int32Array(0)

  constructor(
    private readonly path: string,
    children: AggregatorList,
  ) {
    super(children)
  }

  override enter(leaf: Leaf): void {
    super.enter(leaf)
    this.holders = Level.of(leaf, this.path)
    this.docBase = leaf.docBase
  }

  protected select({ docs, buckets, count, bucketCount }: Rows, output: ValueRows): void {
    this.lastHolders = withRoom(this.lastHolders, bucketCount, -1)
    const { holders, docBase, lastHolders } = this
    let holder = -1
    for (let row = 0; row < count; row++) {
      if (docs[row] > holder) holder = holders.from(docs[row])
      if (lastHolders[buckets[row]] === docBase + holder) continue
      lastHolders[buckets[row]] = docBase + holder
      output.docs[output.count] = holder
      output.buckets[output.count++] = buckets[row]
    }
  }
}
