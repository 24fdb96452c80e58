import type { ByteStringsData } from '../bytes/byte-strings.js'
import { Interner } from '../bytes/interner.js'
import { IntList } from '../bytes/lists.js'
import { toBuffer } from '../bytes/utf8.js'
import type { TermSink, TermsSchema } from './field-schema.js'

/** Some of the values that new documents gave one string field, not yet analyzed. */
export interface ValueChunk extends ByteStringsData {
  /** The document of each value, in rising order. */
  readonly docs: Int32Array
}

/** The tokens of one chunk, in the order of its text. */
export interface TokenRun {
  readonly terms: Int32Array
  /** Empty in a field that keeps none. */
  readonly positions: Int32Array
  /** For each value: its document, where its tokens end, and how many of them have a position to themselves. */
  readonly docs: Int32Array
  readonly valueEnds: Int32Array
  readonly lengths: Int32Array
}

/** Numbers a field's terms as it meets them, and notes each token. */
export class TokenRecorder implements TermSink {
  readonly terms = new Interner()
  /** How many tokens each term has. */
  readonly counts = new IntList()
  readonly runs: TokenRun[] = []
  private readonly tokenTerms = new IntList()
  private readonly tokenPositions = new IntList()
  private readonly keepsPositions: boolean
  private doc = -1
  private firstPosition = 0
  private lastPosition = -1
  private length = 0

  constructor(private readonly schema: TermsSchema) {
    this.keepsPositions = schema.detail === 'positions'
  }

  /** A document's values may be spread over several chunks. */
  record({ bytes, offsets, docs }: ValueChunk): void {
    const { analyzer, positionGap } = this.schema
    const text = toBuffer(bytes)
    const valueEnds = new Int32Array(docs.length)
    const lengths = new Int32Array(docs.length)
    this.tokenTerms.length = this.tokenPositions.length = 0
    for (let value = 0; value < docs.length; value++) {
      if (docs[value] !== this.doc) this.startDocument(docs[value])
      let positionCount = 1
      this.length = 0
      if (analyzer) positionCount = analyzer.emitTerms(text, offsets[value], offsets[value + 1], this)
      else this.addTerm(text, offsets[value], offsets[value + 1], 0)
      this.firstPosition += positionCount + positionGap
      valueEnds[value] = this.tokenTerms.length
      lengths[value] = this.length
    }
    this.runs.push({ terms: this.tokenTerms.copy(), positions: this.tokenPositions.copy(), docs, valueEnds, lengths })
  }

  addTerm(bytes: Uint8Array, start: number, end: number, positionInValue: number): void {
    const { counts } = this
    const position = this.firstPosition + positionInValue
    const term = this.terms.intern(bytes, start, end)
    if (term === counts.length) counts.push(1)
    else counts.items[term]++
    this.tokenTerms.push(term)
    if (this.keepsPositions) this.tokenPositions.push(position)
    if (position !== this.lastPosition) this.length++
    this.lastPosition = position
  }

  private startDocument(doc: number): void {
    this.doc = doc
    this.firstPosition = 0
    this.lastPosition = -1
  }
}
