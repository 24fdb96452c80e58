import { Bitset } from '../bytes/bitset.js'
import { ByteStringTable } from '../bytes/byte-string-table.js'
import { ByteStrings } from '../bytes/byte-strings.js'
import { IntList } from '../bytes/lists.js'
import { sortByteStrings } from '../bytes/sort-byte-strings.js'
import type { Sliced } from '../tasks/slices.js'
import type { TermSink, TermsSchema } from './field-schema.js'
import { type InvertedFieldData, InvertedFieldWriter } from './inverted-field.js'
import { encodeLength } from './norms.js'

/** How many tokens are handled between two chances to pause. */
const STRIDE = 1 << 14

/** The values that new documents gave one string field, not yet analyzed. */
export interface FieldValues {
  readonly schema: TermsSchema
  readonly values: ByteStrings
  /** The document of each value, in rising order. */
  readonly docs: IntList
}

/** Tokens grouped by term, and within a term in order of document and position. */
interface GroupedTokens {
  readonly docs: Int32Array
  readonly positions: Int32Array | undefined
  /** For each term, where its tokens end. */
  readonly ends: Int32Array
}

/** Analyzes a field's values into flat arrays of tokens, groups them by term with one counting sort, and writes them. */
export function* invertField(field: FieldValues, docCount: number): Sliced<InvertedFieldData> {
  const { name, detail } = field.schema
  const tokens = new TokenRecorder(field, docCount)
  for (let value = 0; value < field.docs.length; ) {
    value = tokens.record(value)
    yield
  }
  const order = sortByteStrings(tokens.terms.strings)
  yield
  const grouped = groupByTerm(tokens, order)
  yield

  const norms = field.schema.norms ? findNorms(tokens, grouped, order) : undefined
  const outline = { name, detail, norms, present: tokens.present.words }
  const writer = new InvertedFieldWriter(outline, docCount, field.schema.ordinals)
  for (let rank = 0, start = 0, pauseAt = STRIDE; rank < order.length; rank++) {
    const end = grouped.ends[order[rank]]
    writeTerm(writer, grouped, start, end, detail !== 'docs')
    writer.finishTerm(tokens.terms.strings, order[rank])
    start = end
    if (end < pauseAt) continue
    pauseAt = end + STRIDE
    yield
  }
  return writer.finish()
}

class TokenRecorder implements TermSink {
  readonly terms = new ByteStringTable(new ByteStrings())
  readonly tokenTerms = new IntList()
  readonly tokenPositions: IntList | undefined
  /** For each value, where its tokens end. */
  readonly valueEnds: Int32Array
  /** Each document's tokens, but for those that share a position with the one before. */
  readonly lengths: Int32Array
  readonly present: Bitset
  private doc = -1
  private firstPosition = 0
  private lastPosition = -1

  constructor(
    readonly field: FieldValues,
    docCount: number,
  ) {
    this.tokenPositions = field.schema.detail === 'positions' ? new IntList() : undefined
    this.valueEnds = new Int32Array(field.docs.length)
    this.lengths = new Int32Array(docCount)
    this.present = Bitset.withCapacity(docCount)
  }

  /** Records a stride of values from `first` on, and returns the next. */
  record(first: number): number {
    const { schema, docs } = this.field
    const { bytes, offsets } = this.field.values
    const pauseAt = this.tokenTerms.length + STRIDE
    let value = first
    for (; value < docs.length && this.tokenTerms.length < pauseAt; value++) {
      if (docs.items[value] !== this.doc) this.startDocument(docs.items[value])
      let positionCount = 1
      if (schema.analyzer) positionCount = schema.analyzer.emitTerms(bytes, offsets[value], offsets[value + 1], this)
      else this.addTerm(bytes, offsets[value], offsets[value + 1], 0)
      this.firstPosition += positionCount + schema.positionGap
      this.valueEnds[value] = this.tokenTerms.length
    }
    return value
  }

  addTerm(bytes: Uint8Array, start: number, end: number, positionInValue: number): void {
    const position = this.firstPosition + positionInValue
    this.tokenTerms.push(this.terms.intern(bytes, start, end))
    this.tokenPositions?.push(position)
    if (position !== this.lastPosition) this.lengths[this.doc]++
    this.lastPosition = position
  }

  private startDocument(doc: number): void {
    this.doc = doc
    this.firstPosition = 0
    this.lastPosition = -1
    this.present.add(doc)
  }
}

function groupByTerm(tokens: TokenRecorder, order: Int32Array): GroupedTokens {
  const { items: terms, length: tokenCount } = tokens.tokenTerms
  // Holds each term's count, then the place for its next token, which in the end is where its tokens end.
  const ends = new Int32Array(order.length)
  for (let token = 0; token < tokenCount; token++) ends[terms[token]]++
  for (let rank = 0, start = 0; rank < order.length; rank++) {
    const count = ends[order[rank]]
    ends[order[rank]] = start
    start += count
  }

  const docs = new Int32Array(tokenCount)
  const tokenPositions = tokens.tokenPositions?.items
  const positions = tokenPositions && new Int32Array(tokenCount)
  for (let value = 0, token = 0; token < tokenCount; value++) {
    const doc = tokens.field.docs.items[value]
    for (const end = tokens.valueEnds[value]; token < end; token++) {
      const place = ends[terms[token]]++
      docs[place] = doc
      if (positions) positions[place] = tokenPositions[token]
    }
  }
  return { docs, positions, ends }
}

/** A field without frequencies has the number of its distinct terms as its length. */
function findNorms({ field, lengths }: TokenRecorder, { docs, ends }: GroupedTokens, order: Int32Array): Uint8Array {
  if (field.schema.detail === 'docs') {
    lengths.fill(0)
    for (let rank = 0, token = 0; rank < order.length; rank++) {
      for (let previous = -1; token < ends[order[rank]]; previous = docs[token++]) {
        if (docs[token] !== previous) lengths[docs[token]]++
      }
    }
  }
  const norms = new Uint8Array(lengths.length)
  for (let doc = 0; doc < lengths.length; doc++) norms[doc] = encodeLength(lengths[doc])
  return norms
}

function writeTerm(
  writer: InvertedFieldWriter,
  tokens: GroupedTokens,
  start: number,
  end: number,
  withFreqs: boolean,
): void {
  const { docs, positions } = tokens
  for (let first = start; first < end; ) {
    let next = first + 1
    while (next < end && docs[next] === docs[first]) next++
    writer.addDoc(docs[first], withFreqs ? next - first : 1, positions, first)
    first = next
  }
}
