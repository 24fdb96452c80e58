import type { IntList } from '../../bytes/lists.js'
import type { Postings } from '../../segment/postings.js'
import { NO_MORE_DOCS } from './scorer.js'

/** What one term's postings and several terms' have in common. */
export type TermCursor = Pick<Postings, 'docFreq' | 'seek' | 'freq' | 'readPositions'>

/** Reads several terms as if they were one. */
export function unionOf(terms: readonly Postings[]): TermCursor {
  return terms.length === 1 ? terms[0] : new PostingsUnion(terms)
}

class PostingsUnion implements TermCursor {
  /** An upper bound, since documents may have several of the terms. */
  readonly docFreq: number
  private doc = -1

  constructor(private readonly terms: readonly Postings[]) {
    this.docFreq = terms.reduce((sum, term) => sum + term.docFreq, 0)
  }

  seek(target: number): number {
    if (this.doc >= target) return this.doc
    let nearest = NO_MORE_DOCS
    for (const term of this.terms) nearest = Math.min(nearest, term.seek(target))
    this.doc = nearest
    return nearest
  }

  freq(): number {
    let total = 0
    for (const term of this.terms) if (term.doc === this.doc) total += term.freq()
    return total
  }

  readPositions(into: IntList): void {
    const start = into.length
    let termCount = 0
    for (const term of this.terms) {
      if (term.doc !== this.doc) continue
      term.readPositions(into)
      termCount++
    }
    if (termCount > 1) into.items.subarray(start, into.length).sort()
  }
}
