import type { Bitset } from '../../bytes/bitset.js'
import type { Batch } from './batch.js'
import { ConstantScorer, NO_MORE_DOCS, type Scorer } from './scorer.js'

export class AllDocsScorer extends ConstantScorer {
  constructor(
    readonly maxCount: number,
    score: number,
  ) {
    super(score)
    this.minCount = maxCount
  }

  probe(target: number): number {
    return target < this.maxCount ? target : NO_MORE_DOCS
  }

  override fill(batch: Batch, from: number, to: number): number {
    const end = Math.min(to, this.maxCount)
    for (let doc = from; doc < end; doc++) {
      batch.docs[batch.count] = doc
      batch.scores[batch.count++] = this.constant
    }
    return this.probe(to)
  }
}

export class BitsetScorer extends ConstantScorer {
  readonly maxCount: number
  private nextMatch = -1

  constructor(
    private readonly matches: Bitset,
    score: number,
  ) {
    super(score)
    this.maxCount = this.minCount = matches.count()
  }

  probe(target: number): number {
    if (this.nextMatch < target) {
      const next = this.matches.nextFrom(target)
      this.nextMatch = next < 0 ? NO_MORE_DOCS : next
    }
    return this.nextMatch
  }
}

/** Tests the documents one by one. */
export class PredicateScorer extends ConstantScorer {
  constructor(
    readonly maxCount: number,
    private readonly matches: (doc: number) => boolean,
    score: number,
  ) {
    super(score)
  }

  probe(target: number): number {
    if (target >= this.maxCount) return NO_MORE_DOCS
    return this.matches(target) ? target : target + 1
  }
}

/** Another scorer's matches, with its scores replaced. */
export class FilterScorer extends ConstantScorer {
  readonly maxCount: number

  constructor(
    private readonly filter: Scorer,
    score: number,
  ) {
    super(score)
    this.maxCount = filter.maxCount
    this.minCount = filter.minCount
  }

  probe(target: number): number {
    return this.filter.probe(target)
  }

  override fill(batch: Batch, from: number, to: number): number {
    const start = batch.count
    const next = this.filter.fill(batch, from, to)
    for (let entry = start; entry < batch.count; entry++) batch.scores[entry] = this.constant
    return next
  }
}
