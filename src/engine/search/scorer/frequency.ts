import { NO_NORM } from '../../segment/norms.js'
import { NO_MORE_DOCS } from '../../segment/postings-format.js'
import type { Bm25 } from './bm25.js'
import type { PhraseMatcher } from './phrase-matcher.js'
import type { TermCursor } from './postings-union.js'
import { Scorer } from './scorer.js'

/** Tells whether so many occurrences would be enough for a document to be of interest. */
interface Prospects {
  competes(doc: number, frequency: number): boolean
}

/** Counts how often something occurs in each document: a phrase, or any of several words. */
export interface Occurrences {
  readonly maxCount: number
  /** As `Scorer.probe`, but a document that it confirms may still turn out to have no occurrence. */
  approach(target: number, prospects?: Prospects): number
  /** These two are for the document that `approach` has just confirmed. The first is cheap, and never too low. */
  mostPossible(): number
  count(): number
}

/** Finds the documents that have all the words, rarest word first, and reads positions only when asked to count. */
export class PhraseOccurrences implements Occurrences {
  readonly maxCount: number
  private readonly rarestFirst: TermCursor[]

  constructor(
    private readonly slots: readonly TermCursor[],
    private readonly matcher: PhraseMatcher,
  ) {
    this.rarestFirst = slots.toSorted((left, right) => left.docFreq - right.docFreq)
    this.maxCount = this.rarestFirst[0].docFreq
  }

  approach(target: number, prospects?: Prospects): number {
    const { rarestFirst } = this
    const lead = rarestFirst[0]
    let doc = lead.seek(target)
    // An exact phrase occurs no more often than its rarest word, so most documents need no look at the common ones.
    if (prospects && this.matcher.slop === 0) {
      while (doc !== NO_MORE_DOCS && !prospects.competes(doc, lead.freq())) doc = lead.seek(doc + 1)
    }
    for (let place = 1; place < rarestFirst.length && doc === target; place++) doc = rarestFirst[place].seek(target)
    return doc
  }

  /** Each occurrence moves one slot on, so there are no more of them than the slots have positions. */
  mostPossible(): number {
    const { slots } = this
    const isExact = this.matcher.slop === 0
    let most = slots[0].freq()
    for (let place = 1; place < slots.length; place++) {
      most = isExact ? Math.min(most, slots[place].freq()) : most + slots[place].freq()
    }
    return most
  }

  /** A phrase of one slot needs no positions, and so works on fields that have none. */
  count(): number {
    if (this.slots.length === 1) return this.slots[0].freq()
    for (let place = 0; place < this.slots.length; place++) {
      const positions = this.matcher.positionsOf(place)
      positions.length = 0
      this.slots[place].readPositions(positions)
    }
    return this.matcher.frequency()
  }
}

/** The occurrences of any of several phrases. */
export class AnyOccurrences implements Occurrences {
  readonly maxCount: number
  private present: Occurrences[] = []

  constructor(private readonly alternatives: readonly Occurrences[]) {
    this.maxCount = alternatives.reduce((sum, { maxCount }) => sum + maxCount, 0)
  }

  approach(target: number): number {
    const nexts = this.alternatives.map((alternative) => alternative.approach(target))
    this.present = this.alternatives.filter((_, place) => nexts[place] === target)
    return Math.min(NO_MORE_DOCS, ...nexts)
  }

  mostPossible(): number {
    return this.present.reduce((sum, alternative) => sum + alternative.mostPossible(), 0)
  }

  count(): number {
    return this.present.reduce((sum, alternative) => sum + alternative.count(), 0)
  }
}

/** Scores occurrences by BM25, as if they were those of one term. */
export class FrequencyScorer extends Scorer implements Prospects {
  readonly maxCount: number
  /** In the document last probed. */
  frequency = 0
  private doc = -1

  constructor(
    protected readonly occurrences: Occurrences,
    private readonly norms: Uint8Array | undefined,
    private readonly bm25: Bm25,
  ) {
    super()
    this.maxCount = occurrences.maxCount
  }

  probe(target: number): number {
    const { occurrences, floor } = this
    const next = occurrences.approach(target, floor < 0 ? undefined : this)
    if (next !== target) return next
    if (this.doc !== target) {
      this.doc = target
      this.frequency = floor < 0 || this.competes(target, occurrences.mostPossible()) ? occurrences.count() : 0
    }
    return this.frequency > 0 ? target : target + 1
  }

  score(): number {
    return this.scoreOf(this.doc, this.frequency)
  }

  override bound(): number {
    return this.bm25.weight
  }

  competes(doc: number, frequency: number): boolean {
    return this.scoreOf(doc, frequency) > this.floor
  }

  protected scoreOf(doc: number, frequency: number): number {
    return this.bm25.score(frequency, this.norms ? this.norms[doc] : NO_NORM)
  }
}
