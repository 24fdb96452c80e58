import type { Leaf } from '../../segment/snapshot.js'
import type { SearchContext } from '../context.js'
import { searchedDocs } from '../nested/blocks.js'
import { BATCH_CAPACITY, type Batch } from '../scorer/batch.js'
import type { Rows } from './aggregation.js'
import type { Scoring } from './contract.js'
import { ROOT_BUCKETS } from './root-rows.js'

/** What the query found in one index. Few aggregations want scores, so rows do not carry them. */
export class Matches {
  /** An aggregator that will call `scoreOf` sets it when it is bound. */
  needsScores = false
  /** The matches that the current rows came from. */
  batch: Batch | undefined

  constructor(
    readonly context: SearchContext,
    readonly scoring: Scoring,
  ) {}

  /** A nested object has the score of its document, which is the first match after it. */
  scoreOf(doc: number): number {
    if (!this.batch) return 0
    const { docs, scores, count } = this.batch
    let low = 0
    let high = count - 1
    while (low < high) {
      const middle = (low + high) >>> 1
      if (docs[middle] < doc) low = middle + 1
      else high = middle
    }
    return scores[low]
  }
}

/** Where in a request's tree, and in which index, an aggregation is bound. */
export class Scope {
  constructor(
    readonly matches: Matches,
    /** Its `nestedPath` says which objects the rows are. */
    readonly context = matches.context,
    /** False when every row will be in bucket 0. */
    readonly isDivided = false,
  ) {}

  /** For the children of an aggregation that has many buckets. */
  divided(): Scope {
    return new Scope(this.matches, this.context, true)
  }

  at(nestedPath: string): Scope {
    return new Scope(this.matches, this.context.at(nestedPath), this.isDivided)
  }

  /** Goes through all the live documents of this level of nesting, matched or not. */
  visitAll(enter: (leaf: Leaf) => void, visit: (rows: Rows) => void): void {
    const docs = new Int32Array(BATCH_CAPACITY)
    for (const leaf of this.context.snapshot.leaves) {
      const isSearched = searchedDocs(this.context, leaf)
      const { docCount } = leaf.segment
      enter(leaf)
      for (let doc = 0; doc < docCount; ) {
        let count = 0
        for (; doc < docCount && count < BATCH_CAPACITY; doc++) if (isSearched(doc)) docs[count++] = doc
        visit({ docs, buckets: ROOT_BUCKETS, count, bucketCount: 1 })
      }
    }
  }
}
