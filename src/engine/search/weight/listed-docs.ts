import type { Leaf } from '../../segment/snapshot.js'
import { NO_MORE_DOCS, Scorer } from '../scorer/scorer.js'
import type { Weight } from './weight.js'

export interface ScoredDoc {
  readonly leaf: Leaf
  readonly doc: number
  readonly score: number
}

/** Documents that were found and scored beforehand. */
export function listedDocs(listed: readonly ScoredDoc[], description: string, boost: number): Weight {
  return {
    scorer(leaf) {
      const inLeaf = listed.filter((entry) => entry.leaf === leaf).sort((left, right) => left.doc - right.doc)
      return inLeaf.length > 0 ? new ListedScorer(inLeaf, boost) : undefined
    },
    outline: () => ({ kind: 'knn' }),
    reasons: () => ({ description }),
  }
}

class ListedScorer extends Scorer {
  readonly maxCount: number
  private place = 0

  constructor(
    private readonly listed: readonly ScoredDoc[],
    private readonly boost: number,
  ) {
    super()
    this.maxCount = this.minCount = listed.length
  }

  probe(target: number): number {
    while (this.place < this.listed.length && this.listed[this.place].doc < target) this.place++
    return this.place < this.listed.length ? this.listed[this.place].doc : NO_MORE_DOCS
  }

  score(): number {
    return Math.fround(this.listed[this.place].score * this.boost)
  }
}
