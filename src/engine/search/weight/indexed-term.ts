import type { Postings } from '../../segment/postings.js'
import type { Leaf, Snapshot } from '../../segment/snapshot.js'

const ABSENT = -1

/** One term, with its place in each segment of a snapshot. */
export class IndexedTerm {
  /** How many documents have it, deleted ones included. */
  docFreq = 0
  private readonly ordinals: number[]

  /** The term is in no segment until `foundIn` says so. */
  constructor(
    snapshot: Snapshot,
    readonly field: string,
    readonly text: string,
  ) {
    this.ordinals = snapshot.leaves.map(() => ABSENT)
  }

  static lookUp(snapshot: Snapshot, field: string, text: string): IndexedTerm {
    const term = new IndexedTerm(snapshot, field, text)
    const bytes = Buffer.from(text)
    for (const leaf of snapshot.leaves) {
      const inverted = leaf.segment.inverted(field)
      const ordinal = inverted?.dictionary.find(bytes) ?? ABSENT
      if (inverted && ordinal !== ABSENT) term.foundIn(leaf, ordinal, inverted.docFreq(ordinal))
    }
    return term
  }

  foundIn(leaf: Leaf, ordinal: number, docFreq: number): void {
    this.ordinals[leaf.index] = ordinal
    this.docFreq += docFreq
  }

  postings(leaf: Leaf): Postings | undefined {
    const ordinal = this.ordinals[leaf.index]
    return ordinal === ABSENT ? undefined : leaf.segment.inverted(this.field)?.postings(ordinal)
  }
}
