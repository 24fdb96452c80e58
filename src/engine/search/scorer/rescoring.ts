import { Scorer } from './scorer.js'

/** Gives another scorer's matches new scores, and drops those that then fall below a minimum. */
export class RescoringScorer extends Scorer {
  readonly maxCount: number
  private doc = -1
  private current = 0

  constructor(
    private readonly inner: Scorer,
    private readonly rescore: (doc: number, score: number) => number,
    private readonly minScore?: number,
  ) {
    super()
    this.maxCount = inner.maxCount
    if (minScore === undefined) this.minCount = inner.minCount
  }

  probe(target: number): number {
    const next = this.inner.probe(target)
    if (next !== target) return next
    if (this.doc !== target) this.current = Number.NaN
    this.doc = target
    return this.minScore === undefined || this.score() >= this.minScore ? target : target + 1
  }

  score(): number {
    if (Number.isNaN(this.current)) this.current = Math.fround(this.rescore(this.doc, this.inner.score()))
    return this.current
  }
}
