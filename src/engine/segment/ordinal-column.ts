import { IntList } from '../bytes/lists.js'

export type OrdinalColumnData = {
  readonly ordinals: Int32Array
  readonly starts: Int32Array | undefined
}

export const NO_ORDINAL = -1

/**
 * The terms of one field by document, as ordinals of the field's dictionary.
 *
 * Without `starts`, no document has several terms: `ordinals[doc]` is its term, or `NO_ORDINAL`. With `starts`, its
 * terms are those from `starts[doc]` to `starts[doc + 1]`, distinct and rising. `start` and `end` serve both layouts.
 */
export class OrdinalColumn {
  readonly ordinals: Int32Array
  readonly starts: Int32Array | undefined

  constructor(data: OrdinalColumnData) {
    this.ordinals = data.ordinals
    this.starts = data.starts
  }

  start(doc: number): number {
    return this.starts ? this.starts[doc] : doc
  }

  end(doc: number): number {
    if (this.starts) return this.starts[doc + 1]
    return this.ordinals[doc] === NO_ORDINAL ? doc : doc + 1
  }
}

/** Turns postings inside out. It is given each term's documents, in order of term, so each document's terms rise. */
export class OrdinalColumnBuilder {
  private readonly docs = new IntList()
  private readonly ordinals = new IntList()

  add(doc: number, ordinal: number): void {
    this.docs.push(doc)
    this.ordinals.push(ordinal)
  }

  finish(docCount: number): OrdinalColumnData {
    const { items: docs, length } = this.docs
    const starts = new Int32Array(docCount + 1)
    let repeated = false
    for (let entry = 0; entry < length; entry++) repeated = ++starts[docs[entry] + 1] > 1 || repeated

    if (!repeated) {
      const ordinals = new Int32Array(docCount).fill(NO_ORDINAL)
      for (let entry = 0; entry < length; entry++) ordinals[docs[entry]] = this.ordinals.items[entry]
      return { ordinals, starts: undefined }
    }
    for (let doc = 0; doc < docCount; doc++) starts[doc + 1] += starts[doc]
    const nextPlace = starts.slice()
    const ordinals = new Int32Array(length)
    for (let entry = 0; entry < length; entry++) ordinals[nextPlace[docs[entry]]++] = this.ordinals.items[entry]
    return { ordinals, starts }
  }
}
