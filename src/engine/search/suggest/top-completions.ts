import { compareUtf8 } from '../../bytes/utf8.js'
import { completionOf } from '../../mapping/completion-terms.js'
import type { Leaf, Snapshot } from '../../segment/snapshot.js'
import type { TermDictionary } from '../../segment/term-dictionary.js'
import { BoundedHeap } from '../hits/bounded-heap.js'
import { firstOfEach } from '../hits/first-of-each.js'
import { compareDocs, type Hit } from '../hits/hit.js'
import type { CompletionMatcher } from './completion-matching.js'

const DIGIT_ZERO = 0x30

export interface CompletionHit extends Hit {
  readonly text: string
  readonly reading: string
}

/** The best completions of one index. As Lucene does, it leaves a segment at the first that is not among them. */
export function topCompletions(
  { leaves }: Snapshot,
  field: string,
  matchers: readonly CompletionMatcher[],
  count: number,
  distinct: boolean,
): CompletionHit[] {
  const lists = leaves.map((leaf) => bestInSegment(leaf, field, matchers, count, distinct))
  if (!distinct) return bestOfLists(lists, count)
  const ranked = lists.flatMap((hits) => bestOfLists([hits], count)).sort(compare)
  return firstOfEach(ranked, ({ text }) => text).slice(0, count)
}

function compare(left: CompletionHit, right: CompletionHit): number {
  return right.score - left.score || compareUtf8(left.text, right.text) || compareDocs(left, right)
}

function bestOfLists(lists: readonly CompletionHit[][], count: number): CompletionHit[] {
  const best = new BoundedHeap(count, compare)
  for (const hits of lists) {
    for (const hit of hits) {
      if (best.worst && compare(hit, best.worst) > 0) break
      best.add(hit)
    }
  }
  return best.sorted()
}

/**
 * The best completions of one segment, one for each document and, if `distinct`, one for each text.
 *
 * As Lucene does, it takes `count` for each range of terms that fits, and only then drops a document's further ones. So
 * documents with several inputs that fit can leave fewer than `count`.
 */
function bestInSegment(
  leaf: Leaf,
  field: string,
  matchers: readonly CompletionMatcher[],
  count: number,
  distinct: boolean,
): CompletionHit[] {
  const inverted = leaf.segment.inverted(field)
  if (!inverted) return []
  const { dictionary } = inverted
  const ranges = matchers.flatMap((match) => match(dictionary)).sort((left, right) => left.from - right.from)
  const shortlist = new Shortlist(count * ranges.length, distinct)
  const cursor = inverted.cursor()
  for (const { from, to, boost } of ranges) {
    for (let ordinal = from; ordinal < to; ordinal++) {
      const weight = weightAt(dictionary, ordinal)
      const score = Math.fround(boost === 0 ? weight : Math.max(weight, 1) * boost)
      if (score < shortlist.leastScore || (score === shortlist.leastScore && ordinal >= shortlist.tiesEnd(dictionary)))
        continue
      const { text, reading } = completionOf(dictionary.term(ordinal))
      cursor.open(ordinal)
      let wanted = distinct ? 1 : shortlist.capacity
      for (let doc = cursor.seek(0); doc < leaf.segment.docCount && wanted > 0; doc = cursor.seek(doc + 1)) {
        if (leaf.deleted?.has(doc)) continue
        // Inputs that are alike once they are cut to length each take a place.
        for (let copies = cursor.freq(); copies > 0 && wanted > 0; copies--, wanted--)
          shortlist.add({ leaf, doc, score, sortValues: [], text, reading })
      }
    }
  }
  return firstOfEach(shortlist.best(), ({ doc }) => doc)
}

/** Keeps the best by score, then by reading, then by document. It sorts only once it has twice what it needs. */
class Shortlist {
  leastScore = -1
  private hits: CompletionHit[] = []
  private knownTiesEnd: number | undefined

  constructor(
    readonly capacity: number,
    private readonly distinct: boolean,
  ) {}

  add(hit: CompletionHit): void {
    if (this.hits.push(hit) < 2 * this.capacity) return
    this.hits = this.best()
    this.leastScore = this.hits[this.capacity - 1]?.score ?? -1
    this.knownTiesEnd = undefined
  }

  /** From this ordinal on, a term that only has the least score loses by its reading. */
  tiesEnd(dictionary: TermDictionary): number {
    this.knownTiesEnd ??= dictionary.ceiling(Buffer.from(`${this.hits[this.capacity - 1].reading}\x01`))
    return this.knownTiesEnd
  }

  best(): CompletionHit[] {
    this.hits.sort(
      (left, right) => right.score - left.score || compareUtf8(left.reading, right.reading) || left.doc - right.doc,
    )
    return (this.distinct ? firstOfEach(this.hits, ({ text }) => text) : this.hits).slice(0, this.capacity)
  }
}

/** Reads the digits that a term ends in. Most terms lose by their weight, and never become strings. */
function weightAt({ strings: { bytes, offsets } }: TermDictionary, ordinal: number): number {
  let weight = 0
  for (let place = offsets[ordinal + 1] - 1, worth = 1; bytes[place] >= DIGIT_ZERO; place--, worth *= 10)
    weight += (bytes[place] - DIGIT_ZERO) * worth
  return weight
}
