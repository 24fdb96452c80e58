import { packedBytes, sumPacked, unpack, unpackInto, widthMask } from '../bytes/bit-packing.js'
import { type Bitset, countBits, lowestBit } from '../bytes/bitset.js'
import type { IntList } from '../bytes/lists.js'
import type { PostingList } from './posting-list.js'
import {
  AS_BITS,
  BLOCK_HEADER_BYTES,
  BLOCK_SIZE,
  blockCount,
  NO_MORE_DOCS,
  SKIP_ENTRY_BYTES,
  SKIP_MAX_FREQ,
  SKIP_NORMS,
  SKIP_START,
  UNBOUNDED_FREQ,
} from './postings-format.js'
import type { PostingsData } from './postings-writer.js'

/** Scores a document from a term's frequency in it and its norm. */
export interface FreqScorer {
  score(freq: number, norm: number): number
}

/**
 * A cursor over the documents of one term. It reads the packed bits in place, so it costs one small object to open,
 * and frequencies and positions cost nothing until they are asked for.
 */
export class Postings {
  /** -1 before the first move, and `NO_MORE_DOCS` after the last. */
  doc = -1
  docFreq = 0
  blockCount = 0
  /** The block that the cursor is in. */
  block = 0

  private ordinal = 0
  private skipTable = 0
  private size = 0
  private index = -1
  /** The block's last document. A term's final block claims all that follow. */
  private blockEnd = 0
  private gapStart = 0
  private gapWidth = 0
  private gapMask = 0
  /** For a block of bits: how many words it has, and the document of its first bit. Otherwise there are 0 words. */
  private bitWords = 0
  private bitsBase = 0
  private freqStart = 0
  private freqWidth = 0
  private freqMask = 0
  private positionStart = 0
  private positionWidth = 0
  /** The block's documents before this index have `positionsBefore` positions. */
  private summedIndex = 0
  private positionsBefore = 0

  constructor(
    private readonly data: PostingsData,
    private readonly view: DataView,
  ) {}

  /** Points the cursor before the first document of a term. */
  open(ordinal: number): this {
    this.ordinal = ordinal
    this.docFreq = this.data.docFreqs[ordinal]
    this.blockCount = blockCount(this.docFreq)
    this.skipTable = this.data.offsets[ordinal + 1] - this.blockCount * SKIP_ENTRY_BYTES
    this.doc = -1
    this.loadBlock(0, this.data.offsets[ordinal])
    return this
  }

  /** Another cursor, before the first document of the same term. */
  restarted(): Postings {
    return new Postings(this.data, this.view).open(this.ordinal)
  }

  next(): number {
    if (this.index + 1 >= this.size) {
      if (this.block + 1 >= this.blockCount) return this.exhaust()
      this.enterBlock(this.block + 1)
    }
    if (this.bitWords > 0) return this.seekBit(this.doc + 1)
    this.index++
    this.doc += unpack(this.view, this.gapStart, this.index * this.gapWidth, this.gapMask) + 1
    return this.doc
  }

  /** Moves to the first document from `target` on. It never moves back. */
  seek(target: number): number {
    if (this.doc >= target) return this.doc
    if (target > this.blockEnd) this.enterBlock(this.blockOf(target))
    if (this.bitWords > 0) return this.seekBit(target)
    const { view, gapStart, gapWidth, gapMask, size } = this
    let { doc, index } = this
    while (doc < target) {
      if (++index >= size) return this.exhaust()
      doc += unpack(view, gapStart, index * gapWidth, gapMask) + 1
    }
    this.index = index
    this.doc = doc
    return doc
  }

  freq(): number {
    return unpack(this.view, this.freqStart, this.index * this.freqWidth, this.freqMask) + 1
  }

  /** Appends the term's positions in the current document, in rising order. */
  readPositions(into: IntList): void {
    const { view, positionStart, positionWidth } = this
    const mask = widthMask(positionWidth)
    const first = this.passPositions()
    for (let place = first, end = first + this.freq(), position = 0; place < end; place++) {
      position += unpack(view, positionStart, place * positionWidth, mask)
      into.push(position)
    }
  }

  firstPosition(): number {
    const { positionWidth } = this
    return unpack(this.view, this.positionStart, this.passPositions() * positionWidth, widthMask(positionWidth))
  }

  /** How often the term stands at this position in the current document. Some analyzers put it there twice. */
  timesAt(wanted: number): number {
    const { view, positionStart, positionWidth } = this
    const mask = widthMask(positionWidth)
    const first = this.passPositions()
    let times = 0
    for (let place = first, end = first + this.freq(), position = 0; place < end && position <= wanted; place++) {
      position += unpack(view, positionStart, place * positionWidth, mask)
      times += +(position === wanted)
    }
    return times
  }

  /**
   * Writes the documents from the current one up to `to` into `docs`, and their frequencies into `freqs`, from place
   * `start` on. The cursor must have moved since `open`. It returns the place after them, and stands on the next document.
   */
  readUpTo(to: number, docs: Int32Array, freqs: Float64Array, start: number): number {
    let place = start
    while (this.doc < to) {
      const first = this.index
      const count = this.bitWords > 0 ? this.listBits(to, docs, place) : this.listGaps(to, docs, place)
      const { view, freqStart, freqWidth, freqMask } = this
      for (let bit = first * freqWidth, end = place + count; place < end; place++, bit += freqWidth) {
        freqs[place] = unpack(view, freqStart, bit, freqMask) + 1
      }
      this.index = first + count - 1
      this.doc = docs[place - 1]
      this.next()
    }
    return place
  }

  /**
   * Appends the next block to the list, with `base` added to each document, and returns whether another follows. The
   * cursor must not have moved in any other way.
   */
  readBlock({ docs, extraFreqs, positionGaps }: PostingList, base: number, withPositions: boolean): boolean {
    this.next()
    const { view, size, freqStart, freqWidth, freqMask } = this
    const start = docs.length
    docs.reserve(size)
    extraFreqs.reserve(size)
    if (this.bitWords > 0) this.listBits(NO_MORE_DOCS, docs.items, start)
    else this.listGaps(NO_MORE_DOCS, docs.items, start)
    this.index = size - 1
    let tokenCount = size
    for (let index = 0, numbers = docs.items, extras = extraFreqs.items; index < size; index++) {
      const extra = unpack(view, freqStart, index * freqWidth, freqMask)
      numbers[start + index] += base
      extras[start + index] = extra
      tokenCount += extra
    }
    docs.length = extraFreqs.length = start + size
    if (withPositions) unpackInto(positionGaps, view, this.positionStart, tokenCount, this.positionWidth)
    return this.block + 1 < this.blockCount
  }

  /** Adds all the documents still to come. */
  drainInto(docs: Bitset): void {
    for (let doc = this.next(); doc !== NO_MORE_DOCS; doc = this.next()) docs.add(doc)
  }

  /** The block, from the current one on, that would hold `target`. */
  blockOf(target: number): number {
    let low = this.block
    let high = low
    for (let stride = 1; this.lastDocOf(high) < target; stride *= 2) {
      low = high + 1
      high = Math.min(high + stride, this.blockCount - 1)
    }
    while (low < high) {
      const middle = (low + high) >>> 1
      if (this.lastDocOf(middle) < target) low = middle + 1
      else high = middle
    }
    return low
  }

  /** `NO_MORE_DOCS` for the final block. */
  lastDocOf(block: number): number {
    if (block >= this.blockCount - 1) return NO_MORE_DOCS
    return this.view.getInt32(this.skipTable + block * SKIP_ENTRY_BYTES, true)
  }

  /** No document of these blocks scores more. Only a term with several blocks has bounds. */
  blockBound(first: number, last: number, scorer: FreqScorer): number {
    const { bytes } = this.data
    let shortest = 0xff
    let shortestWithTwo = 0xff
    let shortestWithThree = 0xff
    let maxFreq = 1
    for (let block = first; block <= last; block++) {
      const entry = this.skipTable + block * SKIP_ENTRY_BYTES
      shortest = Math.min(shortest, bytes[entry + SKIP_NORMS])
      shortestWithTwo = Math.min(shortestWithTwo, bytes[entry + SKIP_NORMS + 1])
      shortestWithThree = Math.min(shortestWithThree, bytes[entry + SKIP_NORMS + 2])
      maxFreq = Math.max(maxFreq, bytes[entry + SKIP_MAX_FREQ])
    }
    const once = scorer.score(1, shortest)
    if (maxFreq === 1) return once
    const twice = Math.max(once, scorer.score(2, shortestWithTwo))
    if (maxFreq === 2) return twice
    return Math.max(twice, scorer.score(maxFreq === UNBOUNDED_FREQ ? 2 ** 31 : maxFreq, shortestWithThree))
  }

  /** Returns how many of the block's positions belong to documents before the current one. */
  private passPositions(): number {
    const { index, summedIndex } = this
    this.positionsBefore +=
      index - summedIndex + sumPacked(this.view, this.freqStart, this.freqWidth, summedIndex, index)
    this.summedIndex = index
    return this.positionsBefore
  }

  /** This and `listBits` write the block's documents from the current one up to `to`, and return how many those are. */
  private listGaps(to: number, docs: Int32Array, start: number): number {
    const { view, gapStart, gapWidth, gapMask } = this
    const end = start + this.size - this.index
    let place = start
    for (let doc = this.doc, bit = this.index * gapWidth; doc < to; ) {
      docs[place] = doc
      if (++place === end) break
      bit += gapWidth
      doc += unpack(view, gapStart, bit, gapMask) + 1
    }
    return place - start
  }

  private listBits(to: number, docs: Int32Array, start: number): number {
    const { view, gapStart, bitsBase, bitWords } = this
    const from = this.doc - bitsBase
    let place = start
    for (let word = from >>> 5, unread = -1 << from; word < bitWords; word++, unread = -1) {
      for (let bits = view.getInt32(gapStart + 4 * word, true) & unread; bits !== 0; bits &= bits - 1) {
        const doc = bitsBase + (word << 5) + lowestBit(bits)
        if (doc >= to) return place - start
        docs[place++] = doc
      }
    }
    return place - start
  }

  /** In a block of bits, moves to the first that is set from `target` on, and counts those that it passes. */
  private seekBit(target: number): number {
    const { view, gapStart, bitsBase, bitWords } = this
    const from = this.doc + 1 - bitsBase
    const wanted = target - bitsBase
    let { index } = this
    for (let word = from >>> 5, unread = -1 << from; word < bitWords; word++, unread = -1) {
      const bits = view.getInt32(gapStart + 4 * word, true) & unread
      const ahead = word < wanted >>> 5 ? 0 : word === wanted >>> 5 ? bits & (-1 << wanted) : bits
      if (bits !== ahead) index += countBits(bits ^ ahead)
      if (ahead === 0) continue
      this.index = index + 1
      this.doc = bitsBase + (word << 5) + lowestBit(ahead)
      return this.doc
    }
    return this.exhaust()
  }

  private enterBlock(block: number): void {
    this.doc = this.lastDocOf(block - 1)
    this.loadBlock(block, this.view.getInt32(this.skipTable + block * SKIP_ENTRY_BYTES + SKIP_START, true))
  }

  private loadBlock(block: number, start: number): void {
    const { bytes } = this.data
    this.block = block
    this.blockEnd = this.lastDocOf(block)
    this.size = Math.min(BLOCK_SIZE, this.docFreq - block * BLOCK_SIZE)
    this.index = -1
    this.gapStart = start + BLOCK_HEADER_BYTES
    this.gapWidth = bytes[start]
    this.gapMask = widthMask(this.gapWidth)
    this.bitWords = Math.max(0, this.gapWidth - AS_BITS)
    this.bitsBase = this.doc + 1
    this.freqStart = this.gapStart + (4 * this.bitWords || packedBytes(this.size, this.gapWidth))
    this.freqWidth = bytes[start + 1]
    this.freqMask = widthMask(this.freqWidth)
    this.positionStart = this.freqStart + packedBytes(this.size, this.freqWidth)
    this.positionWidth = bytes[start + 2]
    this.summedIndex = 0
    this.positionsBefore = 0
  }

  private exhaust(): number {
    this.index = this.size
    this.doc = NO_MORE_DOCS
    return NO_MORE_DOCS
  }
}
