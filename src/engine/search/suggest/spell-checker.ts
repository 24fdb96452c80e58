import { compareUtf8 } from '../../bytes/utf8.js'
import { illegalArgument } from '../../errors.js'
import type { Options } from '../../json/options.js'
import type { Snapshot } from '../../segment/snapshot.js'
import { BoundedHeap } from '../hits/bounded-heap.js'
import { LevenshteinAutomaton } from '../pattern/levenshtein.js'
import { IndexedTerm } from '../weight/indexed-term.js'
import { SIMILARITIES, type Similarity } from './similarity.js'

const { fround } = Math

export interface Correction {
  readonly text: string
  /** How alike it is to the word, from 0 to 1. */
  readonly score: number
  /** How many documents have it. */
  readonly freq: number
}

/** Finds the terms of a field that are one or two edits from a word, by the steps of Lucene's direct spell checker. */
export class SpellChecker {
  /** Negative if `left` is the better one. */
  readonly compare: (left: Correction, right: Correction) => number
  private readonly mode: 'missing' | 'popular' | 'always'
  private readonly accuracy: number
  private readonly maxEdits: number
  private readonly maxInspections: number
  private readonly prefixLength: number
  private readonly minWordLength: number
  /** Each is a number of documents or, below 1, a share of them. */
  private readonly maxTermFreq: number
  private readonly minDocFreq: number
  private readonly similarity: Similarity | undefined

  constructor(options: Options) {
    const ranged = (key: string, fallback: number, min: number, max = Infinity): number => {
      const value = options.number(key) ?? fallback
      if (value >= min && value <= max) return fround(value)
      throw illegalArgument(
        `${options.owner} takes a [${key}] from ${min} ${max < Infinity ? `to ${max}` : 'up'}, not ${value}`,
      )
    }
    this.mode = options.choice('suggest_mode', ['missing', 'popular', 'always']) ?? 'missing'
    this.accuracy = ranged('accuracy', 0.5, 0, 1)
    this.maxEdits = Math.trunc(ranged('max_edits', 2, 1, 2))
    this.maxInspections = Math.trunc(ranged('max_inspections', 5, 0))
    this.prefixLength = Math.trunc(ranged('prefix_length', 1, 0))
    this.minWordLength = Math.trunc(ranged('min_word_length', 4, 1))
    this.maxTermFreq = ranged('max_term_freq', 0.01, 0)
    this.minDocFreq = ranged('min_doc_freq', 0, 0)
    if ([this.maxTermFreq, this.minDocFreq].some((frequency) => frequency > 1 && !Number.isInteger(frequency)))
      throw illegalArgument('[max_term_freq] and [min_doc_freq] must not be fractions if they are greater than 1')
    this.similarity = SIMILARITIES[options.choice('string_distance', Object.keys(SIMILARITIES)) ?? 'internal']
    const byFrequency = options.choice('sort', ['score', 'frequency']) === 'frequency'
    this.compare = (left, right) =>
      (byFrequency ? right.freq - left.freq : 0) ||
      right.score - left.score ||
      right.freq - left.freq ||
      compareUtf8(left.text, right.text)
  }

  correct(snapshot: Snapshot, field: string, word: string, count: number): Correction[] {
    const { mode, maxTermFreq, minDocFreq } = this
    const { docFreq } = IndexedTerm.lookUp(snapshot, field, word)
    const isCommon =
      docFreq > Math.ceil(fround(maxTermFreq * snapshot.maxDoc)) || (maxTermFreq >= 1 && docFreq > maxTermFreq)
    if ([...word].length < this.minWordLength || (mode === 'missing' && docFreq > 0) || isCommon) return []

    const rarest = minDocFreq >= 1 ? minDocFreq : Math.trunc(fround(minDocFreq * snapshot.maxDoc)) - 1
    const threshold = Math.max(mode === 'popular' ? docFreq : 0, rarest)
    const inspections = count * this.maxInspections
    const found = new Map<string, Correction>()
    for (let edits = 1; edits <= this.maxEdits && found.size < inspections; edits++) {
      const best = new BoundedHeap<Correction>(inspections, byScore)
      for (const near of this.neighbours(snapshot, field, word, edits)) {
        // Once it has enough, Lucene sets a term's closeness in edits against the others' scores, whatever measured those.
        if (near.text === word || near.freq <= threshold || near.score <= (best.worst?.score ?? -Infinity)) continue
        const scored = { ...near, score: this.similarity?.(word, near.text) ?? near.score }
        if (scored.score >= this.accuracy && (!best.worst || byScore(scored, best.worst) < 0)) best.add(scored)
      }
      for (const correction of best.sorted()) found.set(correction.text, correction)
    }
    return [...found.values()].sort(this.compare).slice(0, count)
  }

  /** Two edits are never allowed on the first character. */
  private neighbours(snapshot: Snapshot, field: string, word: string, edits: number): Correction[] {
    const automaton = new LevenshteinAutomaton(word, edits, Math.max(this.prefixLength, edits - 1), true)
    const found = new Map<string, Correction>()
    for (const { segment } of snapshot.leaves) {
      const inverted = segment.inverted(field)
      inverted?.dictionary.intersect(automaton, (ordinal, state, length) => {
        const text = inverted.dictionary.term(ordinal)
        const score = fround(1 - fround(automaton.distance(state, length) / Math.min(length, automaton.length)))
        found.set(text, { text, score, freq: inverted.docFreq(ordinal) + (found.get(text)?.freq ?? 0) })
      })
    }
    return [...found.values()].sort((left, right) => compareUtf8(left.text, right.text))
  }
}

function byScore(left: Correction, right: Correction): number {
  return right.score - left.score || compareUtf8(left.text, right.text)
}
