import type { Bitset } from '../../bytes/bitset.js'
import { NO_NORM } from '../../segment/norms.js'
import type { Postings } from '../../segment/postings.js'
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
    const sampleSize = count * SAMPLE_RATIO
    const scores: number[] = []
    for (let doc = sample.probe(0); doc !== NO_MORE_DOCS && scores.length < sampleSize; doc = sample.probe(doc + 1)) {
      if (!deleted?.has(doc)) scores.push(sample.score())
    }
    return Float64Array.from(scores).sort().at(-count) ?? 0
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
