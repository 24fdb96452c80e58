import type { Batch } from './batch.js'
import { NO_MORE_DOCS, Scorer } from './scorer.js'

/** The documents that all clauses match, scored by their sum. The rarest clause leads, and the others check its matches. */
export class ConjunctionScorer extends Scorer {
  readonly maxCount: number
  private readonly clauses: Scorer[]
  private clauseBounds: number[] | undefined

  constructor(clauses: readonly Scorer[]) {
    super()
    this.clauses = clauses.toSorted((left, right) => left.maxCount - right.maxCount)
    this.maxCount = this.clauses[0].maxCount
  }

  probe(target: number): number {
    for (const clause of this.clauses) {
      const next = clause.probe(target)
      if (next !== target) return next
    }
    return target
  }

  score(): number {
    let sum = 0
    for (const clause of this.clauses) sum += clause.score()
    return Math.fround(sum)
  }

  override candidateCount(): number {
    return this.clauses[0].candidateCount()
  }

  override bound(from: number, to: number): number {
    let sum = 0
    for (const clause of this.clauses) sum += clause.bound(from, to)
    return Math.fround(sum)
  }

  /** A clause may pass over what could not reach the floor even with the best that the others give. */
  override raiseFloor(floor: number): void {
    this.floor = floor
    this.clauseBounds ??= this.clauses.map((clause) => clause.bound(0, NO_MORE_DOCS))
    const total = this.clauseBounds.reduce((sum, bound) => sum + bound, 0)
    if (total === Infinity) return
    for (const [place, bound] of this.clauseBounds.entries()) this.clauses[place].raiseFloor(floor - (total - bound))
  }

  override fill(batch: Batch, from: number, to: number): number {
    const { clauses } = this
    const start = batch.count
    const next = clauses[0].fill(batch, from, to)
    for (let place = 1; place < clauses.length && batch.count > start; place++) clauses[place].retain(batch, start)
    for (let entry = start; entry < batch.count; entry++) batch.scores[entry] = Math.fround(batch.scores[entry])
    return next
  }
}
