import type { Leaf } from '../../segment/snapshot.js'
import type { SkippingCollector } from '../collect.js'
import type { Scorer } from '../scorer/scorer.js'
import type { SortValue } from '../sort/sort-key.js'
import type { Explanation } from '../weight/explanation.js'
import { BoundedHeap } from './bounded-heap.js'
import { CollapsingQueue } from './collapsing-queue.js'

export interface Hit {
  readonly leaf: Leaf
  readonly doc: number
  readonly score: number
  /** One for each sort key. Empty under the default order. */
  readonly sortValues: readonly SortValue[]
  /** Set once it has been rescored: turns the explanation of its first score into that of this one. */
  readonly revise?: (original: Explanation) => Explanation
}

/** Keeps the best hits of some order. */
export interface HitQueue {
  /** The hit that a new one must beat. `undefined` while there is still room. */
  readonly worst: Hit | undefined
  add(hit: Hit): void
  sorted(): Hit[]
}

/** With `groupOf`, it keeps only the best hit of each group. */
export function hitQueue(
  capacity: number,
  compare: (left: Hit, right: Hit) => number,
  groupOf?: (hit: Hit) => unknown,
): HitQueue {
  return groupOf ? new CollapsingQueue(capacity, compare, groupOf) : new BoundedHeap(capacity, compare)
}

/** Keeps the best matches that it is given. Of equals, the one written first wins. */
export interface TopHits extends SkippingCollector {
  /** Learns what it can before any match is seen. Call it only if all the scorer's live matches will be offered. */
  anticipate?(leaf: Leaf, scorer: Scorer): void
  /** Best first. */
  hits(): Hit[]
}

export function compareDocs(left: Pick<Hit, 'leaf' | 'doc'>, right: Pick<Hit, 'leaf' | 'doc'>): number {
  return left.leaf.docBase + left.doc - (right.leaf.docBase + right.doc)
}
