import type { Leaf } from '../../segment/snapshot.js'
import type { SkippingCollector } from '../collect.js'
import type { SortValue } from '../sort/sort-key.js'

export interface Hit {
  readonly leaf: Leaf
  readonly doc: number
  readonly score: number
  /** One for each sort key. Empty under the default order. */
  readonly sortValues: readonly SortValue[]
}

/** Keeps the best matches that it is given. Of equals, the one written first wins. */
export interface TopHits extends SkippingCollector {
  /** Best first. */
  hits(): Hit[]
}

export function compareDocs(left: Hit, right: Hit): number {
  return left.leaf.docBase + left.doc - (right.leaf.docBase + right.doc)
}
