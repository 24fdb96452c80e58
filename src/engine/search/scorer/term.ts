import type { Bitset } from '../../bytes/bitset.js'
import { NO_NORM } from '../../segment/norms.js'
import type { Postings } from '../../segment/postings.js'
import { BoundedHeap } from '../hits/bounded-heap.js'
import type { Batch } from './batch.js'
import type { Bm25 } from './bm25.js'
import { NO_MORE_DOCS, Scorer } from './scorer.js'

/** `assuredScore` looks at this many matches for each that it must vouch for. */
const SAMPLE_RATIO = 16

export class TermScorer extends Scorer {
  readonly maxCount: number
  private wholeBound: number | undefined

  constructor(
    private readonly postings: Postings,
    private readonly norms: Uint8Array | undefined,
    private readonly bm25: Bm25,
  ) {
    super()
    this.maxCount = this.minCount = postings.docFreq
  }

  probe(target: number): number {
    return this.postings.seek(target)
  }

  score(): number {
    const { postings, norms } = this
    return this.bm25.score(postings.freq(), norms ? norms[postings.doc] : NO_NORM)
  }

  override bound(from: number, to: number): number {
    const { postings, bm25 } = this
    if (postings.doc >= to) return 0
    if (postings.blockCount === 1) return bm25.weight
    if (to === NO_MORE_DOCS) {
      this.wholeBound ??= postings.blockBound(postings.block, postings.blockCount - 1, bm25)
      return this.wholeBound
    }
    return postings.blockBound(postings.blockOf(from), postings.blockOf(to - 1), bm25)
  }

  override assuredScore(count: number, deleted: Bitset | undefined): number {
    if (this.maxCount < count) return 0
    const sample = new TermScorer(this.postings.restarted(), this.norms, this.bm25)
    const best = new BoundedHeap<number>(count, (left, right) => right - left)
    for (let seen = 0, doc = sample.probe(0); doc !== NO_MORE_DOCS; doc = sample.probe(doc + 1)) {
      if (deleted?.has(doc)) continue
      const score = sample.score()
      if (score > (best.worst ?? -1)) best.add(score)
      if (++seen === count * SAMPLE_RATIO) break
    }
    return best.worst ?? 0
  }

  override fill(batch: Batch, from: number, to: number): number {
    const { postings, floor } = this
    if (floor < 0 || postings.blockCount === 1) return this.fillAll(batch, from, to)
    let target = from
    for (let block = postings.blockOf(from); target < to; block++) {
      const end = postings.lastDocOf(block) + 1
      if (end <= target) continue
      const competes = postings.blockBound(block, block, this.bm25) > floor
      target = competes ? this.fillAll(batch, target, Math.min(to, end)) : Math.min(end, NO_MORE_DOCS)
    }
    return target
  }

  /** This and the next do as their parent does, but here V8 sees only one kind of scorer, and so leaves out the calls. */
  override retain(batch: Batch, start: number): void {
    const { postings } = this
    const { docs, scores, count } = batch
    let kept = start
    for (let entry = start; entry < count; entry++) {
      const doc = docs[entry]
      if (postings.seek(doc) !== doc) continue
      docs[kept] = doc
      scores[kept++] = scores[entry] + this.score()
    }
    batch.count = kept
  }

  override addScores({ docs, scores, count }: Batch, start: number, next: number): number {
    const { postings } = this
    for (let entry = start; entry < count; entry++) {
      if (postings.seek(docs[entry]) === docs[entry]) scores[entry] += this.score()
    }
    return Math.max(next, postings.doc)
  }

  private fillAll(batch: Batch, from: number, to: number): number {
    const { postings, norms, bm25 } = this
    const { docs, scores, count: start } = batch
    if (postings.seek(from) >= to) return postings.doc
    const end = postings.readUpTo(to, docs, scores, start)
    if (bm25.weight === 0) scores.fill(0, start, end)
    else
      for (let entry = start; entry < end; entry++)
        scores[entry] = bm25.score(scores[entry], norms ? norms[docs[entry]] : NO_NORM)
    batch.count = end
    return postings.doc
  }
}
