import type { Bitset } from '../../bytes/bitset.js'
import { type Batch, batches } from './batch.js'
import { NO_MORE_DOCS, Scorer } from './scorer.js'
import { type WindowScores, windowScores } from './window-scores.js'

/** A clause counts as rare if it has less than this share of the matches of all clauses. */
const RARE_SHARE = 0.25
/** Each merge moves all the matches so far, so with more clauses than this it is quicker to sort them once. */
const MOST_MERGED = 5

interface Clause {
  readonly scorer: Scorer
  /** It has no match between the last target and this. */
  next: number
  /** The most that it can give anywhere. Known once there is a floor. */
  bound: number
  /** The most that it and the clauses before it can give together, in the current window. */
  runningBound: number
}

/**
 * The documents that at least `minMatches` clauses match. The score is the best clause's, plus `tieBreaker` times the
 * others': 1 makes it their sum.
 *
 * With a floor it runs MaxScore (Turtle and Flood, 1995), a window at a time. Clauses are ordered by their best score.
 * The weakest, which together cannot pass the floor, find no candidates of their own: they only top up the others'.
 */
export class DisjunctionScorer extends Scorer {
  readonly maxCount: number = 0
  private readonly clauses: Clause[]
  /** A merge keeps one number for each document, which is enough for a sum or for the best. */
  private readonly mostMerged: number
  /** So many of the first clauses are weak in every window. */
  private alwaysWeak = 0
  /** How many matches those have. */
  private weakMatches = 0
  private doc = -1
  private nextCandidate = 0

  constructor(
    scorers: readonly Scorer[],
    private readonly minMatches: number,
    private readonly tieBreaker: number,
  ) {
    super()
    this.clauses = scorers.map((scorer) => ({ scorer, next: 0, bound: Infinity, runningBound: 0 }))
    this.mostMerged = minMatches === 1 && (tieBreaker === 0 || tieBreaker === 1) ? MOST_MERGED : 0
    for (const { minCount, maxCount } of scorers) {
      this.maxCount += maxCount
      if (minMatches === 1) this.minCount = Math.max(this.minCount, minCount)
    }
  }

  probe(target: number): number {
    if (target < this.nextCandidate) return this.nextCandidate
    let matches = 0
    let nearest = NO_MORE_DOCS
    for (const clause of this.clauses) {
      if (clause.next <= target) clause.next = clause.scorer.probe(target)
      if (clause.next === target) matches++
      else nearest = Math.min(nearest, clause.next)
    }
    this.doc = target
    if (matches >= this.minMatches) return target
    // Too few match here, so one of the others must join them.
    this.nextCandidate = nearest
    return nearest
  }

  score(): number {
    let sum = 0
    let best = 0
    for (const clause of this.clauses) {
      if (clause.next !== this.doc) continue
      const score = clause.scorer.score()
      sum += score
      best = Math.max(best, score)
    }
    return this.combine(sum, best)
  }

  override candidateCount(): number {
    return this.maxCount - this.weakMatches
  }

  override bound(from: number, to: number): number {
    let sum = 0
    let best = 0
    for (const clause of this.clauses) {
      const bound = clause.next < to ? clause.scorer.bound(from, to) : 0
      sum += bound
      best = Math.max(best, bound)
    }
    return best === Infinity ? best : this.combine(sum, best)
  }

  /** What the rarest clause gives alone is often enough to make the common ones weak from the start. */
  override assuredScore(count: number, deleted: Bitset | undefined): number {
    if (this.minMatches > 1) return 0
    let rarest: Scorer | undefined
    for (const { scorer } of this.clauses) {
      if (scorer.minCount >= count && scorer.maxCount < (rarest?.maxCount ?? this.maxCount * RARE_SHARE))
        rarest = scorer
    }
    return rarest?.assuredScore(count, deleted) ?? 0
  }

  override raiseFloor(floor: number): void {
    if (floor < 0) return
    const { clauses } = this
    if (this.floor < 0) {
      for (const clause of clauses) clause.bound = clause.scorer.bound(0, NO_MORE_DOCS)
      clauses.sort((left, right) => left.bound - right.bound || 0)
    }
    this.floor = floor
    let total = 0
    for (let place = 0; place < clauses.length; place++) {
      const clause = clauses[place]
      total += clause.bound
      if (total > floor || place < this.alwaysWeak) continue
      clause.runningBound = total
      this.weakMatches += clause.scorer.maxCount
      this.alwaysWeak = place + 1
    }
    if (this.minMatches > 1) return
    // A clause may pass over what could not reach the floor even with the best that the others give.
    for (const { scorer, bound } of clauses) {
      const ownFloor = this.tieBreaker === 0 ? floor : floor - (total - bound)
      if (ownFloor >= 0) scorer.raiseFloor(ownFloor)
    }
  }

  override fill(batch: Batch, from: number, to: number): number {
    const { clauses } = this
    const weakCount = this.countWeakClauses(from, to)
    const strongCount = clauses.length - weakCount
    if (strongCount > this.mostMerged) this.fillByEntries(batch, weakCount, from, to)
    else if (strongCount > 0) this.fillByMerging(batch, weakCount, from, to)
    let next = NO_MORE_DOCS
    for (let place = this.alwaysWeak; place < clauses.length; place++) next = Math.min(next, clauses[place].next)
    return Math.max(next, to)
  }

  private countWeakClauses(from: number, to: number): number {
    if (this.floor < 0) return 0
    const { clauses } = this
    let count = this.alwaysWeak
    let total = count > 0 ? clauses[count - 1].runningBound : 0
    for (; count < clauses.length; count++) {
      const clause = clauses[count]
      if (clause.next < to) total += clause.scorer.bound(from, to)
      if (total > this.floor) break
      clause.runningBound = total
    }
    return count
  }

  private fillByMerging(batch: Batch, weakCount: number, from: number, to: number): void {
    const { clauses } = this
    const { scores, count: start } = batch
    const keepsBest = this.tieBreaker === 0
    const scratch = batches.take()
    for (let place = weakCount; place < clauses.length; place++) {
      const clause = clauses[place]
      if (clause.next >= to) continue
      clause.next = clause.scorer.fill(batch.count === start ? batch : scratch, Math.max(from, clause.next), to)
      if (scratch.count > 0) batch.absorb(start, scratch, keepsBest)
    }
    batches.give(scratch)
    // A weak clause is never the best of a document that passes the floor.
    if (keepsBest) return
    for (let place = weakCount - 1; place >= 0; place--) {
      batch.keepAbove(start, this.floor - clauses[place].runningBound)
      clauses[place].next = clauses[place].scorer.addScores(batch, start, clauses[place].next)
    }
    for (let entry = start; entry < batch.count; entry++) scores[entry] = Math.fround(scores[entry])
  }

  private fillByEntries(batch: Batch, weakCount: number, from: number, to: number): void {
    const { clauses } = this
    const window = windowScores.take()
    for (let place = weakCount; place < clauses.length; place++) {
      const clause = clauses[place]
      if (clause.next >= to) continue
      clause.next = clause.scorer.fill(window.scratch, Math.max(from, clause.next), to)
      window.absorbScratch(from)
    }
    let count = window.sortEntries()
    for (let place = weakCount - 1; place >= 0 && count > 0; place--) count = this.topUp(clauses[place], window, count)
    this.emit(batch, window, count)
    windowScores.give(window)
  }

  /** Drops the candidates that can no longer pass the floor, and gives the rest this clause's score. */
  private topUp(clause: Clause, window: WindowScores, count: number): number {
    const { order, docs, sums } = window
    const needed = this.floor - clause.runningBound
    let kept = 0
    for (let place = 0; place < count; place++) {
      const entry = order[place]
      order[kept] = entry
      kept += +(sums[entry] > needed)
    }
    const { scorer } = clause
    let { next } = clause
    for (let place = 0; place < kept; place++) {
      const doc = docs[order[place]]
      if (next <= doc) next = scorer.probe(doc)
      if (next === doc) window.add(order[place], scorer.score())
    }
    clause.next = next
    return kept
  }

  private emit(batch: Batch, { order, docs, sums, bests, matchCounts }: WindowScores, count: number): void {
    const { minMatches } = this
    let end = batch.count
    for (let place = 0; place < count; place++) {
      const entry = order[place]
      batch.docs[end] = docs[entry]
      batch.scores[end] = this.combine(sums[entry], bests[entry])
      end += +(matchCounts[entry] >= minMatches)
    }
    batch.count = end
  }

  private combine(sum: number, best: number): number {
    return Math.fround(this.tieBreaker === 1 ? sum : best + (sum - best) * this.tieBreaker)
  }
}
