import { PACKING_PADDING, pack, packedBytes, packedWidth } from '../bytes/bit-packing.js'
import { ByteWriter } from '../bytes/byte-writer.js'
import { IntList } from '../bytes/lists.js'
import { NO_NORM } from './norms.js'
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

/** Writes the postings of one field, term after term. See postings-format.ts. */
export class PostingsWriter {
  private readonly output: ByteWriter
  private readonly offsets = new IntList()
  private readonly docFreqs = new IntList()
  private readonly hasTerm: Uint8Array
  private totalTermFreq = 0

  private readonly skipTable = new ByteWriter(64)
  private docFreq = 0
  private lastDoc = -1

  private readonly docs = new IntList()
  private readonly gaps = new IntList()
  private readonly freqs = new IntList()
  private readonly positions = new IntList()

  constructor(
    segmentSize: number,
    private readonly norms: Uint8Array | undefined,
    expectedBytes?: number,
  ) {
    this.output = new ByteWriter(expectedBytes)
    this.hasTerm = new Uint8Array(segmentSize)
    this.offsets.push(0)
  }

  /** Documents come in rising order. In a field with positions, they are the `freq` values from `start` on. */
  addDoc(doc: number, freq: number, positions: Int32Array | undefined, start: number): void {
    if (this.docs.length === BLOCK_SIZE) this.writeBlock(true)
    this.docs.push(doc)
    this.gaps.push(doc - this.lastDoc - 1)
    this.freqs.push(freq - 1)
    this.lastDoc = doc
    this.docFreq++
    this.totalTermFreq += freq
    this.hasTerm[doc] = 1
    if (!positions) return
    for (let place = start, previous = 0; place < start + freq; place++) {
      this.positions.push(positions[place] - previous)
      previous = positions[place]
    }
  }

  /** Returns false, and writes nothing, if the term got no document. */
  finishTerm(): boolean {
    if (this.docFreq === 0) return false
    this.writeBlock(this.docFreq > BLOCK_SIZE)
    this.output.writeBytes(this.skipTable.bytes, 0, this.skipTable.length)
    this.offsets.push(this.output.length)
    this.docFreqs.push(this.docFreq)
    this.skipTable.length = 0
    this.docFreq = 0
    this.lastDoc = -1
    return true
  }

  finish(): PostingsData {
    for (let byte = 0; byte < PACKING_PADDING; byte++) this.output.writeByte(0)
    let docCount = 0
    for (let doc = 0; doc < this.hasTerm.length; doc++) docCount += this.hasTerm[doc]
    const { output, offsets, docFreqs, totalTermFreq } = this
    return { bytes: output.finish(), offsets: offsets.copy(), docFreqs: docFreqs.copy(), docCount, totalTermFreq }
  }

  private writeBlock(withSkipEntry: boolean): void {
    if (withSkipEntry) this.writeSkipEntry()
    const { output, gaps, freqs, positions } = this
    const gapWidth = packedWidth(gaps.items, gaps.length)
    const freqWidth = packedWidth(freqs.items, freqs.length)
    const positionWidth = packedWidth(positions.items, positions.length)
    const words = (this.lastDoc - this.firstPossibleDoc() + 32) >>> 5
    const asBits = withSkipEntry && words < AS_BITS && 4 * words <= 1.5 * packedBytes(gaps.length, gapWidth)
    output.writeByte(asBits ? AS_BITS + words : gapWidth)
    output.writeByte(freqWidth)
    output.writeByte(positionWidth)
    if (asBits) this.writeBits(4 * words)
    else pack(output, gaps.items, gaps.length, gapWidth)
    pack(output, freqs.items, freqs.length, freqWidth)
    pack(output, positions.items, positions.length, positionWidth)
    this.docs.length = gaps.length = freqs.length = positions.length = 0
  }

  /** The one after the last of the block before. */
  private firstPossibleDoc(): number {
    return this.docs.items[0] - this.gaps.items[0]
  }

  private writeBits(byteCount: number): void {
    const { output, docs } = this
    const first = this.firstPossibleDoc()
    output.reserve(byteCount)
    const { bytes, length: start } = output
    for (let place = start; place < start + byteCount; place++) bytes[place] = 0
    for (let place = 0; place < docs.length; place++) {
      const bit = docs.items[place] - first
      bytes[start + (bit >>> 3)] |= 1 << (bit & 7)
    }
    output.length += byteCount
  }

  private writeSkipEntry(): void {
    let shortest = 0xff
    let shortestWithTwo = 0xff
    let shortestWithThree = 0xff
    let maxFreq = 1
    for (let place = 0; place < this.docs.length; place++) {
      const norm = this.norms ? this.norms[this.docs.items[place]] : NO_NORM
      const freq = this.freqs.items[place] + 1
      shortest = Math.min(shortest, norm)
      if (freq >= 2) shortestWithTwo = Math.min(shortestWithTwo, norm)
      if (freq >= 3) shortestWithThree = Math.min(shortestWithThree, norm)
      maxFreq = Math.max(maxFreq, freq)
    }
    this.skipTable.writeUint32(this.lastDoc)
    this.skipTable.writeUint32(this.output.length)
    this.skipTable.writeByte(shortest)
    this.skipTable.writeByte(shortestWithTwo)
    this.skipTable.writeByte(shortestWithThree)
    this.skipTable.writeByte(Math.min(maxFreq, UNBOUNDED_FREQ))
  }
}
