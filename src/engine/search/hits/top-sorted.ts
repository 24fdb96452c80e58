import { ZONE_BITS } from '../../segment/numeric-column.js'
import type { Leaf } from '../../segment/snapshot.js'
import type { Batch } from '../scorer/batch.js'
import { NO_MORE_DOCS, type Scorer } from '../scorer/scorer.js'
import { compareRows, type SortKey, type SortReader, type SortValue } from '../sort/sort-key.js'
import { compareDocs, type Hit, type HitQueue, hitQueue, type TopHits } from './hit.js'

/** A row of sort values, with its ranks in the current segment. */
interface RankedRow {
  readonly values: readonly SortValue[]
  readonly ranks: readonly number[]
}

/** The matches that come first by some sort keys. Once it is full, it passes over zones that cannot beat its last. */
export class TopSorted implements TopHits {
  private readonly heap: HitQueue
  private leaf!: Leaf
  private readers: SortReader[] = []
  private after: RankedRow | undefined
  private worst: RankedRow | undefined

  /** @param afterValues Only rows that come after this one are kept. */
  constructor(
    size: number,
    private readonly keys: readonly SortKey[],
    private readonly afterValues: readonly SortValue[] | undefined,
    groupOf?: (hit: Hit) => unknown,
  ) {
    this.heap = hitQueue(
      size,
      (left, right) => compareRows(keys, left.sortValues, right.sortValues) || compareDocs(left, right),
      groupOf,
    )
  }

  enter(leaf: Leaf): void {
    this.leaf = leaf
    this.readers = this.keys.map((key) => key.reader(leaf))
    this.after = this.ranked(this.afterValues)
    this.worst = this.ranked(this.heap.worst?.sortValues)
  }

  collect({ docs, scores, count }: Batch): void {
    // With the newest first, each document would push out the one before. From the better end, few get in at all.
    const [first] = this.readers
    const step = first.rank(docs[count - 1], scores[count - 1]) < first.rank(docs[0], scores[0]) ? -1 : 1
    const end = step < 0 ? -1 : count
    const { values, sign = 1 } = first
    for (let entry = step < 0 ? count - 1 : 0; entry !== end; entry += step) {
      const cutoff = this.worst?.ranks[0] ?? Infinity
      if (values) entry = nextContender(values, sign, cutoff, docs, entry, end, step)
      if (entry === end) return
      if (first.rank(docs[entry], scores[entry]) > cutoff) continue
      this.offer(docs[entry], scores[entry])
    }
  }

  resume(_scorer: Scorer, from: number): number {
    const [key] = this.keys
    if (key.type === 'doc' && !key.descending) {
      return this.worst ? NO_MORE_DOCS : Math.max(from, (this.after?.ranks[0] ?? 0) - this.readers[0].rank(0, 0))
    }
    let doc = from
    while (doc < this.leaf.segment.docCount && !this.canCompete(doc >> ZONE_BITS)) doc = zoneEnd(doc)
    return doc
  }

  runEnd(from: number): number {
    return this.worst && this.readers[0].bestRankIn ? zoneEnd(from) : NO_MORE_DOCS
  }

  hits(): Hit[] {
    return this.heap.sorted()
  }

  private offer(doc: number, score: number): void {
    const { leaf, after, worst, heap } = this
    if (after && this.compareTo(after, doc, score) <= 0) return
    if (worst && heap.worst) {
      const order = this.compareTo(worst, doc, score)
      if (order > 0 || (order === 0 && (heap.worst.leaf !== leaf || heap.worst.doc < doc))) return
    }
    heap.add({ leaf, doc, score, sortValues: this.readers.map((reader) => reader.value(doc, score)) })
    this.worst = this.ranked(heap.worst?.sortValues)
  }

  private compareTo(row: RankedRow, doc: number, score: number): number {
    for (let place = 0; place < this.readers.length; place++) {
      const reader = this.readers[place]
      const rank = reader.rank(doc, score)
      if (rank !== row.ranks[place]) return rank < row.ranks[place] ? -1 : 1
      const order = Number.isSafeInteger(rank)
        ? 0
        : this.keys[place].compare(reader.value(doc, score), row.values[place])
      if (order !== 0) return order
    }
    return 0
  }

  private canCompete(zone: number): boolean {
    const best = this.readers[0].bestRankIn?.(zone)
    return best === undefined || !this.worst || best <= this.worst.ranks[0]
  }

  private ranked(values: readonly SortValue[] | undefined): RankedRow | undefined {
    return values && { values, ranks: values.map((value, place) => this.readers[place].rankOf(value)) }
  }
}

/** Most documents end in this loop, which makes no call. A rank is less than 1 from its value, and NaN passes on. */
function nextContender(
  values: Float64Array,
  sign: number,
  cutoff: number,
  docs: Int32Array,
  from: number,
  end: number,
  step: number,
): number {
  const limit = cutoff + 1
  let entry = from
  while (entry !== end && sign * values[docs[entry]] > limit) entry += step
  return entry
}

function zoneEnd(doc: number): number {
  return ((doc >> ZONE_BITS) + 1) << ZONE_BITS
}
