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
  private readonly firsts: Int32Array
  /** The terms that came after a document's first, each with its document. */
  private readonly laterDocs = new IntList()
  private readonly laterOrdinals = new IntList()

  constructor(docCount: number) {
    this.firsts = new Int32Array(docCount).fill(NO_ORDINAL)
  }

  add(doc: number, ordinal: number): void {
    if (this.firsts[doc] === NO_ORDINAL) {
      this.firsts[doc] = ordinal
      return
    }
    this.laterDocs.push(doc)
    this.laterOrdinals.push(ordinal)
  }

  finish(): OrdinalColumnData {
    const { firsts } = this
    const { items: docs, length } = this.laterDocs
    if (length === 0) return { ordinals: firsts, starts: undefined }
    const starts = new Int32Array(firsts.length + 1)
    for (let entry = 0; entry < length; entry++) starts[docs[entry] + 1]++
    for (let doc = 0; doc < firsts.length; doc++) starts[doc + 1] += starts[doc] + +(firsts[doc] !== NO_ORDINAL)
    const nextPlace = starts.slice()
    const ordinals = new Int32Array(starts[firsts.length])
    for (let doc = 0; doc < firsts.length; doc++)
      if (firsts[doc] !== NO_ORDINAL) ordinals[nextPlace[doc]++] = firsts[doc]
    for (let entry = 0; entry < length; entry++) ordinals[nextPlace[docs[entry]]++] = this.laterOrdinals.items[entry]
    return { ordinals, starts }
  }
}
