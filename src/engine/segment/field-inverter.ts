import { Bitset } from '../bytes/bitset.js'
import { sortByteStrings } from '../bytes/sort-byte-strings.js'
import type { Sliced } from '../tasks/slices.js'
import type { TermsSchema } from './field-schema.js'
import { type InvertedFieldData, InvertedFieldWriter } from './inverted-field.js'
import { encodeLength } from './norms.js'
import type { PostingList } from './posting-list.js'
import { TokenRecorder, type TokenRun, type ValueChunk } from './token-recorder.js'

/** How many tokens are written between two chances to pause. */
const STRIDE = 1 << 14

/** Tokens grouped by term, and within a term in order of document and position. */
interface GroupedTokens {
  readonly docs: Int32Array
  readonly positions: Int32Array | undefined
  /** For each term, the place for its next token. When all are placed, that is where its tokens end. */
  readonly ends: Int32Array
}

/** Analyzes a field's values into flat arrays of tokens, groups them by term with one counting sort, and writes them. */
export class FieldInverter {
  private readonly tokens: TokenRecorder

  constructor(private readonly schema: TermsSchema) {
    this.tokens = new TokenRecorder(schema)
  }

  add(chunk: ValueChunk): void {
    this.tokens.record(chunk)
  }

  *finish(docCount: number): Sliced<InvertedFieldData> {
    const { schema, tokens } = this
    const { name, detail } = schema
    const order = sortByteStrings(tokens.terms.strings)
    const grouped = makeRoom(tokens.counts.items, order, detail === 'positions')
    const present = Bitset.withCapacity(docCount)
    const lengths = new Int32Array(docCount)
    for (let run = tokens.runs.shift(); run; run = tokens.runs.shift()) {
      placeTokens(run, grouped)
      for (let value = 0; value < run.docs.length; value++) {
        present.add(run.docs[value])
        lengths[run.docs[value]] += run.lengths[value]
      }
      yield
    }

    if (schema.norms && detail === 'docs') countDistinctTerms(lengths, grouped, order)
    const outline = { name, detail, norms: schema.norms ? encodeLengths(lengths) : undefined, present: present.words }
    const writer = new InvertedFieldWriter(outline, docCount, schema.ordinals)
    for (let rank = 0; rank < order.length; ) {
      rank = this.writeTerms(writer, grouped, order, rank)
      yield
    }
    return writer.finish(lengths.reduce((count, length) => count + +(length > 0), 0))
  }

  /** Writes a stride of terms from `first` on, and returns the next. */
  private writeTerms(writer: InvertedFieldWriter, grouped: GroupedTokens, order: Int32Array, first: number): number {
    let rank = first
    let start = rank === 0 ? 0 : grouped.ends[order[rank - 1]]
    for (const pauseAt = start + STRIDE; rank < order.length && start < pauseAt; rank++) {
      const end = grouped.ends[order[rank]]
      listPostings(writer.pending, grouped, start, end, this.schema.detail !== 'docs')
      writer.finishTerm(this.tokens.terms.strings, order[rank])
      start = end
    }
    return rank
  }
}

function makeRoom(counts: Int32Array, order: Int32Array, withPositions: boolean): GroupedTokens {
  const ends = new Int32Array(order.length)
  let total = 0
  for (let rank = 0; rank < order.length; rank++) {
    ends[order[rank]] = total
    total += counts[order[rank]]
  }
  return { docs: new Int32Array(total), positions: withPositions ? new Int32Array(total) : undefined, ends }
}

function placeTokens(run: TokenRun, { docs, positions, ends }: GroupedTokens): void {
  const { terms, valueEnds } = run
  for (let value = 0, token = 0; value < valueEnds.length; value++) {
    const doc = run.docs[value]
    for (const end = valueEnds[value]; token < end; token++) {
      const place = ends[terms[token]]++
      docs[place] = doc
      if (positions) positions[place] = run.positions[token]
    }
  }
}

/** A field without frequencies has the number of its distinct terms as its length. */
function countDistinctTerms(lengths: Int32Array, { docs, ends }: GroupedTokens, order: Int32Array): void {
  lengths.fill(0)
  for (let rank = 0, token = 0; rank < order.length; rank++) {
    for (let previous = -1; token < ends[order[rank]]; previous = docs[token++]) {
      if (docs[token] !== previous) lengths[docs[token]]++
    }
  }
}

function encodeLengths(lengths: Int32Array): Uint8Array {
  const norms = new Uint8Array(lengths.length)
  for (let doc = 0; doc < lengths.length; doc++) norms[doc] = encodeLength(lengths[doc])
  return norms
}

/** Fills an empty list from one term's tokens. Each step is the same for a new document as for another of its tokens. */
function listPostings(list: PostingList, tokens: GroupedTokens, start: number, end: number, withFreqs: boolean): void {
  const { docs, positions } = tokens
  list.docs.reserve(end - start)
  list.extraFreqs.reserve(end - start)
  if (positions) list.positionGaps.reserve(end - start)
  const listedDocs = list.docs.items
  const extraFreqs = list.extraFreqs.items
  const gaps = list.positionGaps.items
  const step = +withFreqs
  let entry = -1
  for (let token = start, lastDoc = -1, lastPosition = 0, extra = 0; token < end; token++) {
    const doc = docs[token]
    // All ones for the same document again, and 0 for a later one.
    const same = (doc - lastDoc - 1) >> 31
    entry += same + 1
    extra = (extra + step) & same
    listedDocs[entry] = doc
    extraFreqs[entry] = extra
    lastDoc = doc
    if (!positions) continue
    gaps[token - start] = positions[token] - (lastPosition & same)
    lastPosition = positions[token]
  }
  list.docs.length = list.extraFreqs.length = entry + 1
  list.positionGaps.length = positions ? end - start : 0
}
