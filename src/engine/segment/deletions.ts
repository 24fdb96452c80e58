import { Bitset } from '../bytes/bitset.js'

/** A segment's deleted documents at one moment. */
export interface DeletedDocs {
  /** Absent when none is deleted. */
  readonly deleted: Bitset | undefined
  readonly deletedCount: number
}

/** The deleted documents of a segment as they change. Bits that were handed out are copied before the next change. */
export class Deletions {
  private shared = false
  count: number

  constructor(private bits?: Bitset) {
    this.count = bits?.count() ?? 0
  }

  has(doc: number): boolean {
    return this.bits?.has(doc) === true
  }

  /** The document must not be deleted already. */
  add(doc: number): void {
    if (!this.bits) this.bits = Bitset.withCapacity(doc + 1)
    else if (doc >= this.bits.capacity) this.bits = this.bits.copy(doc * 2)
    else if (this.shared) this.bits = this.bits.copy()
    this.shared = false
    this.bits.add(doc)
    this.count++
  }

  freeze(): DeletedDocs {
    this.shared = true
    return { deleted: this.bits, deletedCount: this.count }
  }
}
