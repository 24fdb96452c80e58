import { Options } from '../../../json/options.js'
import type { Sliced } from '../../../tasks/slices.js'
import { withAliasFilter } from '../../alias-filter.js'
import { collectMatches } from '../../collect.js'
import { allDocs } from '../../weight/compound.js'
import type { AggregationParser, AggregatorList } from '../aggregation.js'
import { collectBatch } from '../root-rows.js'
import type { Scope } from '../scope.js'
import { type SingleBucket, singleBucketAggregation } from './single-bucket.js'

/** One bucket, of all documents, whatever the query. */
export const parseGlobal: AggregationParser = (body, name, children) => {
  new Options(body, `The [global] aggregation [${name}]`).finish()
  return singleBucketAggregation('global', children, (scope) => new GlobalAggregator(scope, children.bind(scope)))
}

/** It lets the query's matches pass by, and then makes a pass of its own. */
class GlobalAggregator implements SingleBucket {
  readonly counts: Int32Array<ArrayBuffer>

  constructor(
    private readonly scope: Scope,
    readonly children: AggregatorList,
  ) {
    this.counts = new Int32Array(1)
  }

  enter(): void {}

  collect(): void {}

  *finish(): Sliced<void> {
    const { children, counts } = this
    const { context, matches } = this.scope
    yield* collectMatches(context.snapshot, withAliasFilter(context, allDocs(Number(matches.needsScores))), {
      enter(leaf) {
        for (const child of children) child.enter(leaf)
      },
      collect(batch) {
        counts[0] += batch.count
        matches.batch = batch
        collectBatch(children, batch)
      },
    })
  }
}
