import { decodeLength } from '../../segment/norms.js'
import type { FreqScorer } from '../../segment/postings.js'
import type { Snapshot } from '../../segment/snapshot.js'

// Lucene's BM25, step for step in float arithmetic: a score that differed in its last bit could reorder equal hits.
const { fround } = Math

export const K1 = fround(1.2)
export const B = fround(0.75)

/** What BM25 needs to know about a field across the whole index. Deleted documents count until they are merged away. */
export class FieldStatistics {
  /** For each norm, one over the frequency at which a term gets half its weight. */
  readonly inverseNorms = new Float32Array(256)

  private constructor(
    /** How many documents have a term in the field. */
    readonly docCount: number,
    readonly totalTermFreq: number,
  ) {
    const averageLength = fround(totalTermFreq / docCount)
    for (let norm = 0; norm < 256; norm++) {
      const relativeLength = fround(fround(B * fround(decodeLength(norm))) / averageLength)
      this.inverseNorms[norm] = 1 / fround(K1 * fround(fround(1 - B) + relativeLength))
    }
  }

  static of(snapshot: Snapshot, field: string): FieldStatistics {
    return snapshot.derive(`statistics:${field}`, () => {
      let docCount = 0
      let totalTermFreq = 0
      for (const { segment } of snapshot.leaves) {
        const postings = segment.inverted(field)?.data.postings
        docCount += postings?.docCount ?? 0
        totalTermFreq += postings?.totalTermFreq ?? 0
      }
      return new FieldStatistics(docCount, totalTermFreq)
    })
  }

  static sum(parts: readonly FieldStatistics[]): FieldStatistics {
    return new FieldStatistics(
      parts.reduce((sum, { docCount }) => sum + docCount, 0),
      parts.reduce((sum, { totalTermFreq }) => sum + totalTermFreq, 0),
    )
  }

  idf(docFreq: number): number {
    return fround(Math.log(1 + (this.docCount - docFreq + 0.5) / (docFreq + 0.5)))
  }
}

/** Scores one term, or one phrase. */
export class Bm25 implements FreqScorer {
  /** The score that an endless frequency would reach. */
  readonly weight: number
  readonly boost: number
  private readonly inverseNorms: Float32Array

  constructor(
    readonly statistics: FieldStatistics,
    readonly idf: number,
    boost: number,
  ) {
    // Elasticsearch keeps the factor of k1 + 1 that Lucene has dropped.
    this.boost = fround(boost * fround(1 + K1))
    this.weight = fround(this.boost * idf)
    this.inverseNorms = statistics.inverseNorms
  }

  score(freq: number, norm: number): number {
    const { weight } = this
    return fround(weight - fround(weight / fround(1 + fround(freq * this.inverseNorms[norm]))))
  }
}
