import { NO_NORM } from '../../segment/norms.js'
import type { Postings } from '../../segment/postings.js'
import type { Batch } from './batch.js'
import type { Bm25 } from './bm25.js'
import { Scorer } from './scorer.js'

export class TermScorer extends Scorer {
  readonly maxCount: number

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
    return postings.blockBound(postings.blockOf(from), postings.blockOf(to - 1), bm25)
  }

  override fill(batch: Batch, from: number, to: number): number {
    const { postings, floor } = this
    if (floor < 0 || postings.blockCount === 1) return this.fillAll(batch, from, to)
    let target = from
    while (target < to) {
      const block = postings.blockOf(target)
      const blockEnd = Math.min(to, postings.lastDocOf(block) + 1)
      target = postings.blockBound(block, block, this.bm25) > floor ? this.fillAll(batch, target, blockEnd) : blockEnd
    }
    return target
  }

  private fillAll(batch: Batch, from: number, to: number): number {
    const { postings } = this
    const { docs, scores } = batch
    const scored = this.bm25.weight > 0
    let { count } = batch
    let doc = postings.seek(from)
    for (; doc < to; doc = postings.next()) {
      docs[count] = doc
      scores[count++] = scored ? this.score() : 0
    }
    batch.count = count
    return doc
  }
}
