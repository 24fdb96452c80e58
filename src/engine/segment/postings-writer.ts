import { PACKING_PADDING, pack, packedBytes, packedWidth } from '../bytes/bit-packing.js'
import { ByteWriter } from '../bytes/byte-writer.js'
import { IntList } from '../bytes/lists.js'
import { NO_NORM } from './norms.js'
import type { PostingList } from './posting-list.js'
import { AS_BITS, BLOCK_SIZE, UNBOUNDED_FREQ } from './postings-format.js'

export type PostingsData = {
  readonly bytes: Uint8Array
  /** Term `n` has the bytes from `offsets[n]` to `offsets[n + 1]`. */
  readonly offsets: Int32Array
  readonly docFreqs: Int32Array
  /** How many documents have a term, and how many terms they have in all. */
  readonly docCount: number
  readonly totalTermFreq: number
}

/** Of so many documents, how many fill whole blocks and leave at least one to end the term with. */
export function fullBlockDocs(count: number): number {
  return count > 0 ? count - 1 - ((count - 1) % BLOCK_SIZE) : 0
}

const gaps = new Int32Array(BLOCK_SIZE)

/** Writes the postings of one field, term after term. See postings-format.ts. */
export class PostingsWriter {
  private readonly output: ByteWriter
  private readonly offsets = new IntList()
  private readonly docFreqs = new IntList()
  private totalTermFreq = 0

  private readonly skipTable = new ByteWriter(64)
  /** Of the current term's blocks so far. */
  private docFreq = 0
  private lastDoc = -1

  constructor(
    private readonly norms: Uint8Array | undefined,
    expectedBytes?: number,
  ) {
    this.output = new ByteWriter(expectedBytes)
    this.offsets.push(0)
  }

  /** Takes `fullBlockDocs` off the front of the list. */
  writeFullBlocks(list: PostingList): void {
    const count = fullBlockDocs(list.docs.length)
    if (count === 0) return
    let position = 0
    for (let from = 0; from < count; from += BLOCK_SIZE) {
      position = this.writeBlock(list, from, from + BLOCK_SIZE, position, true)
    }
    list.dropFirst(count, position)
  }

  /** Takes the rest of the term's postings, of which there is at least one, and empties the list. */
  finishTerm(list: PostingList): void {
    const { output, skipTable } = this
    this.writeFullBlocks(list)
    const count = list.docs.length
    list.dropFirst(count, this.writeBlock(list, 0, count, 0, this.docFreq > 0))
    output.writeBytes(skipTable.bytes, 0, skipTable.length)
    this.offsets.push(output.length)
    this.docFreqs.push(this.docFreq)
    skipTable.length = 0
    this.docFreq = 0
    this.lastDoc = -1
  }

  /** @param docCount How many documents have a term. */
  finish(docCount: number): PostingsData {
    const { output, offsets, docFreqs, totalTermFreq } = this
    for (let byte = 0; byte < PACKING_PADDING; byte++) output.writeByte(0)
    return { bytes: output.finish(), offsets: offsets.copy(), docFreqs: docFreqs.copy(), docCount, totalTermFreq }
  }

  /** Returns where the block's positions end in the list. */
  private writeBlock(list: PostingList, from: number, to: number, position: number, withSkipEntry: boolean): number {
    const { output } = this
    const docs = list.docs.items
    const extraFreqs = list.extraFreqs.items
    const count = to - from
    let tokenCount = count
    for (let entry = from, previous = this.lastDoc; entry < to; previous = docs[entry++]) {
      gaps[entry - from] = docs[entry] - previous - 1
      tokenCount += extraFreqs[entry]
    }
    const positionEnd = list.positionGaps.length > 0 ? position + tokenCount : 0
    const gapWidth = packedWidth(gaps, 0, count)
    const freqWidth = tokenCount === count ? 0 : packedWidth(extraFreqs, from, to)
    const positionWidth = packedWidth(list.positionGaps.items, position, positionEnd)
    const words = (docs[to - 1] - this.lastDoc + 31) >>> 5
    const asBits = withSkipEntry && words < AS_BITS && 4 * words <= 1.5 * packedBytes(count, gapWidth)

    if (withSkipEntry) this.writeSkipEntry(list, from, to)
    output.writeByte(asBits ? AS_BITS + words : gapWidth)
    output.writeByte(freqWidth)
    output.writeByte(positionWidth)
    if (asBits) this.writeBits(docs, from, to, 4 * words)
    else pack(output, gaps, 0, count, gapWidth)
    pack(output, extraFreqs, from, to, freqWidth)
    pack(output, list.positionGaps.items, position, positionEnd, positionWidth)
    this.lastDoc = docs[to - 1]
    this.docFreq += count
    this.totalTermFreq += tokenCount
    return positionEnd
  }

  private writeBits(docs: Int32Array, from: number, to: number, byteCount: number): void {
    const { output } = this
    const first = this.lastDoc + 1
    output.reserve(byteCount)
    const { bytes, length: start } = output
    for (let place = start; place < start + byteCount; place++) bytes[place] = 0
    for (let entry = from; entry < to; entry++) {
      const bit = docs[entry] - first
      bytes[start + (bit >>> 3)] |= 1 << (bit & 7)
    }
    output.length += byteCount
  }

  private writeSkipEntry({ docs: { items: docs }, extraFreqs }: PostingList, from: number, to: number): void {
    const { norms, skipTable } = this
    let shortest = 0xff
    let shortestWithTwo = 0xff
    let shortestWithThree = 0xff
    let mostExtra = 0
    for (let entry = from; entry < to; entry++) {
      const norm = norms ? norms[docs[entry]] : NO_NORM
      const extra = extraFreqs.items[entry]
      shortest = Math.min(shortest, norm)
      // With no branch, a norm counts as 255 for a frequency that its document does not reach.
      shortestWithTwo = Math.min(shortestWithTwo, norm | (((extra - 1) >> 31) & 0xff))
      shortestWithThree = Math.min(shortestWithThree, norm | (((extra - 2) >> 31) & 0xff))
      mostExtra = Math.max(mostExtra, extra)
    }
    skipTable.writeUint32(docs[to - 1])
    skipTable.writeUint32(this.output.length)
    skipTable.writeByte(shortest)
    skipTable.writeByte(shortestWithTwo)
    skipTable.writeByte(shortestWithThree)
    skipTable.writeByte(Math.min(mostExtra + 1, UNBOUNDED_FREQ))
  }
}
