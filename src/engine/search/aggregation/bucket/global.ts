import { Options } from '../../../json/options.js'
import type { Sliced } from '../../../tasks/slices.js'
import { collectMatches } from '../../collect.js'
import type { SearchContext } from '../../context.js'
import { parseQuery } from '../../query/registry.js'
import type { AggregationParser, AggregatorList } from '../aggregation.js'
import { collectBatch } from '../root-rows.js'
import { type SingleBucket, singleBucketAggregation } from './single-bucket.js'

/** One bucket, of all documents, whatever the query. */
export const parseGlobal: AggregationParser = (body, name, children) => {
  new Options(body, `The [global] aggregation [${name}]`).finish()
  return singleBucketAggregation('global', children, (context, bound) => new GlobalAggregator(context, bound))
}

/** It lets the query's matches pass by, and then makes a pass of its own. */
class GlobalAggregator implements SingleBucket {
  readonly counts: Int32Array<ArrayBuffer>

  constructor(
    private readonly context: SearchContext,
    readonly children: AggregatorList,
  ) {
    this.counts = Int32Array.of(context.snapshot.liveCount)
  }

  enter(): void {}

  collect(): void {}

  *finish(): Sliced<void> {
    const { context, children } = this
    if (children.length === 0) return
    yield* collectMatches(context.snapshot, parseQuery({ match_all: {} }).weight(context, 0), {
      enter(leaf) {
        for (const child of children) child.enter(leaf)
      },
      collect: (batch) => collectBatch(children, batch),
    })
  }
}
