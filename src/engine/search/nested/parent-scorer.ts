import { NO_MORE_DOCS, Scorer } from '../scorer/scorer.js'
import type { Level } from './blocks.js'

export const SCORE_MODES = ['avg', 'sum', 'max', 'min', 'none'] as const

export type ScoreMode = (typeof SCORE_MODES)[number]

/** Matches the documents of one level that hold a match of another scorer, and combines the scores of those. */
export class ParentScorer extends Scorer {
  readonly maxCount: number
  private doc = -1
  private combined = 0

  constructor(
    private readonly children: Scorer,
    private readonly parents: Level,
    private readonly mode: ScoreMode,
  ) {
    super()
    this.maxCount = children.maxCount
  }

  probe(target: number): number {
    if (this.doc >= target) return this.doc
    let child = this.nextChild(this.parents.before(target) + 1, NO_MORE_DOCS)
    this.doc = child === NO_MORE_DOCS ? child : this.parents.from(child)
    let count = 0
    for (; child < this.doc; child = this.nextChild(child + 1, this.doc)) this.take(this.children.score(), count++)
    if (this.mode === 'avg') this.combined /= count
    return this.doc
  }

  score(): number {
    return this.mode === 'none' ? 0 : Math.fround(this.combined)
  }

  private take(score: number, earlier: number): void {
    if (earlier === 0) this.combined = score
    else if (this.mode === 'max' || this.mode === 'min') this.combined = Math[this.mode](this.combined, score)
    else this.combined += score
  }

  /** The first match from `start` on, or some number from `end` on if there is none before that. */
  private nextChild(start: number, end: number): number {
    let target = start
    while (target < end) {
      const next = this.children.probe(target)
      if (next === target) break
      target = next
    }
    return target
  }
}
