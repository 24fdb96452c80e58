import { Options } from '../../../json/options.js'
import { isNested } from '../../../mapping/nesting.js'
import type { Leaf } from '../../../segment/snapshot.js'
import { Level } from '../../nested/blocks.js'
import { BATCH_CAPACITY } from '../../scorer/batch.js'
import type { AggregationParser, AggregatorList, Rows } from '../aggregation.js'
import type { ValueRows } from '../values/value-rows.js'
import { SingleBucketAggregator, singleBucketAggregation } from './single-bucket.js'

/** One bucket, of the nested objects that the documents hold under a path. */
export const parseNested: AggregationParser = (body, name, children) => {
  const options = new Options(body, `The [nested] aggregation [${name}]`)
  const path = options.string('path') ?? options.missing('path')
  options.finish()
  return singleBucketAggregation('nested', children, (scope) => {
    const { mapping, nestedPath } = scope.context
    const isHeld = isNested(mapping, path) && (nestedPath === '' || path.startsWith(`${nestedPath}.`))
    return new NestedAggregator(nestedPath, isHeld ? path : undefined, children.bind(scope.at(path)))
  })
}

class NestedAggregator extends SingleBucketAggregator {
  private levels: { readonly holders: Level; readonly objects: Level } | undefined

  /** @param path `undefined` when the rows can hold no such objects. */
  constructor(
    private readonly holderPath: string,
    private readonly path: string | undefined,
    children: AggregatorList,
  ) {
    super(children)
  }

  override enter(leaf: Leaf): void {
    super.enter(leaf)
    if (this.path === undefined) return
    this.levels = { holders: Level.of(leaf, this.holderPath), objects: Level.of(leaf, this.path) }
  }

  /** Each object goes into all of its holder's buckets before the next does, so that documents never go down. */
  protected select({ docs, buckets, count, bucketCount }: Rows, output: ValueRows): void {
    if (!this.levels) return
    const { holders, objects } = this.levels
    // A search for the next object may go far in a segment that has few, so its answer is kept.
    let object = -1
    for (let first = 0, end = 0; first < count; first = end) {
      const holder = docs[first]
      while (end < count && docs[end] === holder) end++
      if (object > holder) continue
      for (object = objects.from(holders.before(holder) + 1); object < holder; object = objects.from(object + 1)) {
        if (output.count + end - first > BATCH_CAPACITY) this.handOver(output, bucketCount)
        for (let row = first; row < end; row++) {
          output.docs[output.count] = object
          output.buckets[output.count++] = buckets[row]
        }
      }
    }
  }
}
