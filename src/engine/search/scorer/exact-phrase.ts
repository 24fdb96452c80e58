import type { Postings } from '../../segment/postings.js'
import type { Batch } from './batch.js'
import type { Bm25 } from './bm25.js'
import { FrequencyScorer, type Occurrences } from './frequency.js'

export interface PhraseWord {
  readonly postings: Postings
  readonly offset: number
}

/** A phrase with no slop and one term in each slot, which is most phrases. It fills a batch in one loop. */
export class ExactPhraseScorer extends FrequencyScorer {
  private readonly rarestFirst: PhraseWord[]

  /** `occurrences` reads the same cursors as `words`. */
  constructor(
    private readonly words: readonly PhraseWord[],
    occurrences: Occurrences,
    norms: Uint8Array | undefined,
    bm25: Bm25,
  ) {
    super(occurrences, norms, bm25)
    this.rarestFirst = words.toSorted((left, right) => left.postings.docFreq - right.postings.docFreq)
  }

  override fill(batch: Batch, from: number, to: number): number {
    const { rarestFirst } = this
    const lead = rarestFirst[0].postings
    const hasFloor = this.floor >= 0
    let doc = lead.seek(from)
    while (doc < to) {
      let next = hasFloor && !this.competes(doc, lead.freq()) ? doc + 1 : doc
      for (let place = 1; place < rarestFirst.length && next === doc; place++)
        next = rarestFirst[place].postings.seek(doc)
      if (next === doc) {
        const frequency = lead.freq() === 1 ? this.countAtLead() : this.occurrences.count()
        if (frequency > 0) {
          batch.docs[batch.count] = doc
          batch.scores[batch.count++] = this.scoreOf(doc, frequency)
        }
        next++
      }
      doc = lead.seek(next)
    }
    return doc
  }

  /** Where the rarest word stands only once, so can the phrase. It counts as often as its first word is there. */
  private countAtLead(): number {
    const { rarestFirst, words } = this
    const start = rarestFirst[0].postings.firstPosition() - rarestFirst[0].offset
    let frequency = 1
    for (let place = 1; place < rarestFirst.length; place++) {
      const word = rarestFirst[place]
      const times = word.postings.timesAt(start + word.offset)
      if (times === 0) return 0
      if (word === words[0]) frequency = times
    }
    return frequency
  }
}
