import { Bitset } from '../../../bytes/bitset.js'
import type { Leaf } from '../../../segment/snapshot.js'
import type { SearchContext } from '../../context.js'
import type { Query } from '../../query/query.js'
import { BATCH_CAPACITY, batches } from '../../scorer/batch.js'
import type { Scorer } from '../../scorer/scorer.js'
import type { Weight } from '../../weight/weight.js'
import type { Rows } from '../aggregation.js'

/** Tells which rows match a query. */
export class RowMatcher {
  /** The places of the rows that matched in the last call to `match`. */
  readonly matches = Bitset.withCapacity(BATCH_CAPACITY)
  private readonly weight: Weight
  private leaf!: Leaf
  private scorer: Scorer | undefined
  private lastDoc = -1

  constructor(query: Query, context: SearchContext) {
    // In a context of its own, its names and inner hits stay out of the search's hits.
    this.weight = query.weight(context.at(context.nestedPath), 0)
  }

  enter(leaf: Leaf): void {
    this.leaf = leaf
    this.scorer = this.weight.scorer(leaf)
    this.lastDoc = -1
  }

  match({ docs, count }: Rows): void {
    // A scorer cannot go back.
    if (docs[0] < this.lastDoc) this.enter(this.leaf)
    this.lastDoc = docs[count - 1]
    const { matches, scorer } = this
    matches.words.fill(0)
    if (!scorer) return
    const batch = batches.take()
    let distinct = 0
    for (let row = 0; row < count; row++)
      if (row === 0 || docs[row] !== docs[row - 1]) batch.docs[distinct++] = docs[row]
    batch.count = distinct
    scorer.retain(batch, 0)
    for (let entry = 0, row = 0; entry < batch.count; entry++) {
      const doc = batch.docs[entry]
      while (docs[row] < doc) row++
      while (row < count && docs[row] === doc) matches.add(row++)
    }
    batch.count = 0
    batches.give(batch)
  }
}
