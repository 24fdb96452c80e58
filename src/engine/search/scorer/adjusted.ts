import type { Batch } from './batch.js'
import { Scorer } from './scorer.js'

/** The matches of one scorer, whose score changes where another matches too. */
abstract class AdjustedScorer extends Scorer {
  readonly maxCount: number
  private doc = -1

  constructor(
    protected readonly main: Scorer,
    protected readonly other: Scorer,
  ) {
    super()
    this.maxCount = main.maxCount
    this.minCount = main.minCount
  }

  /** `other` is on the document. */
  protected abstract adjust(score: number): number

  probe(target: number): number {
    this.doc = target
    return this.main.probe(target)
  }

  score(): number {
    return this.adjusted(this.doc, this.main.score())
  }

  override fill(batch: Batch, from: number, to: number): number {
    const { docs, scores, count: start } = batch
    const next = this.main.fill(batch, from, to)
    for (let entry = start; entry < batch.count; entry++) scores[entry] = this.adjusted(docs[entry], scores[entry])
    return next
  }

  private adjusted(doc: number, score: number): number {
    return this.other.probe(doc) === doc ? Math.fround(this.adjust(score)) : score
  }
}

/** Adds the score of clauses that need not match. */
export class OptionalScorer extends AdjustedScorer {
  protected adjust(score: number): number {
    return score + this.other.score()
  }

  override bound(from: number, to: number): number {
    return Math.fround(this.main.bound(from, to) + this.other.bound(from, to))
  }
}

/** Multiplies the score by a factor where the other matches. */
export class DemotingScorer extends AdjustedScorer {
  constructor(
    main: Scorer,
    other: Scorer,
    private readonly factor: number,
  ) {
    super(main, other)
  }

  protected adjust(score: number): number {
    return score * this.factor
  }
}
