import type { Batch } from './batch.js'
import { Scorer } from './scorer.js'

/** The matches of one scorer that another does not have. */
export class ExclusionScorer extends Scorer {
  readonly maxCount: number

  constructor(
    private readonly main: Scorer,
    private readonly excluded: Scorer,
  ) {
    super()
    this.maxCount = main.maxCount
    this.minCount = Math.max(0, main.minCount - excluded.maxCount)
  }

  probe(target: number): number {
    const next = this.main.probe(target)
    if (next !== target) return next
    return this.excluded.probe(target) === target ? target + 1 : target
  }

  score(): number {
    return this.main.score()
  }

  override bound(from: number, to: number): number {
    return this.main.bound(from, to)
  }

  override raiseFloor(floor: number): void {
    this.main.raiseFloor(floor)
  }

  override fill(batch: Batch, from: number, to: number): number {
    const { docs, scores } = batch
    let kept = batch.count
    const next = this.main.fill(batch, from, to)
    for (let entry = kept; entry < batch.count; entry++) {
      if (this.excluded.probe(docs[entry]) === docs[entry]) continue
      docs[kept] = docs[entry]
      scores[kept++] = scores[entry]
    }
    batch.count = kept
    return next
  }
}
