import type { Leaf } from '../../segment/snapshot.js'
import type { Batch } from '../scorer/batch.js'
import { NO_MORE_DOCS, type Scorer } from '../scorer/scorer.js'
import { compareDocs, type Hit, type HitQueue, hitQueue, type TopHits } from './hit.js'

const NO_VALUES: Hit['sortValues'] = []
/** A match that only equals the floor is turned away. This factor takes a few steps of a float off a score. */
const JUST_UNDER = 1 - 2 ** -20

/** The matches that score best. Once it is full, its lowest score becomes the scorer's floor. */
export class TopScores implements TopHits {
  private readonly heap: HitQueue
  private floor = -1
  private leaf!: Leaf
  /** The floor that the current segment's scorer has been told, and the most that it can score. */
  private toldFloor = -1
  private ceiling = Infinity

  constructor(
    private readonly size: number,
    private readonly groupOf?: (hit: Hit) => unknown,
  ) {
    this.heap = hitQueue(size, (left, right) => right.score - left.score || compareDocs(left, right), groupOf)
  }

  /** Starts the floor just under a score that enough matches reach. Groups and nested objects would spoil that count. */
  anticipate({ deleted, segment }: Leaf, scorer: Scorer): void {
    // A scorer that knows its count has one clause, and so no others to spare any work.
    if (this.groupOf || segment.data.nestedCount > 0 || scorer.minCount === scorer.maxCount) return
    const assured = scorer.assuredScore(this.size, deleted)
    if (assured > 0) this.floor = assured * JUST_UNDER
  }

  enter(leaf: Leaf): void {
    this.leaf = leaf
    this.toldFloor = -1
    this.ceiling = Infinity
  }

  collect({ docs, scores, count }: Batch): void {
    for (let entry = 0; entry < count; entry++) {
      if (scores[entry] <= this.floor) continue
      this.heap.add({ leaf: this.leaf, doc: docs[entry], score: scores[entry], sortValues: NO_VALUES })
      this.floor = Math.max(this.floor, this.heap.worst?.score ?? -1)
    }
  }

  resume(scorer: Scorer, from: number): number {
    if (this.floor > this.toldFloor) {
      if (this.toldFloor < 0) this.ceiling = scorer.bound(from, NO_MORE_DOCS)
      this.toldFloor = this.floor
      scorer.raiseFloor(this.floor)
    }
    return this.ceiling > this.floor ? from : NO_MORE_DOCS
  }

  hits(): Hit[] {
    return this.heap.sorted()
  }
}
