import { IntList } from '../bytes/lists.js'

/** Some of one term's postings, unpacked. The numbers are those that postings-format.ts packs. */
export class PostingList {
  /** In rising order. */
  readonly docs = new IntList()
  /** For each document, its frequency less one. */
  readonly extraFreqs = new IntList()
  /** Each document's first position, then the distances to its others. Empty in a field that keeps none. */
  readonly positionGaps = new IntList()

  /** Takes off the first `count` documents, which have `positionCount` positions. */
  dropFirst(count: number, positionCount: number): void {
    this.docs.dropFirst(count)
    this.extraFreqs.dropFirst(count)
    this.positionGaps.dropFirst(positionCount)
  }

  /** Gives the documents from `from` on the numbers that `docMap` has for them, and drops those that it has as -1. */
  renumber(from: number, firstPosition: number, docMap: Int32Array): void {
    const { docs, extraFreqs, positionGaps } = this
    const hasPositions = positionGaps.length > firstPosition
    let kept = from
    let keptPositions = firstPosition
    for (let entry = from, position = firstPosition; entry < docs.length; entry++) {
      const doc = docMap[docs.items[entry]]
      const end = hasPositions ? position + extraFreqs.items[entry] + 1 : position
      if (doc >= 0) {
        docs.items[kept] = doc
        extraFreqs.items[kept++] = extraFreqs.items[entry]
        while (position < end) positionGaps.items[keptPositions++] = positionGaps.items[position++]
      }
      position = end
    }
    docs.length = extraFreqs.length = kept
    positionGaps.length = keptPositions
  }
}
