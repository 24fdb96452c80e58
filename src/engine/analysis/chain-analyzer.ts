import { ByteWriter } from '../bytes/byte-writer.js'
import type { AnalyzerRecipe, TermSink } from '../segment/field-schema.js'
import type { AnalyzedText, Analyzer, Token } from './analyzer.js'
import { lowercaseFilter } from './filters/lowercase.js'
import type { AnalyzerParts, AsciiScanner, TokenFilter } from './parts.js'
import { TermCache } from './term-cache.js'

const SPACE = 0x20
/** After other text, this many ASCII bytes in a row are worth going back to the byte path for. */
const ASCII_RUN = 24
/** Three bytes of UTF-8, with room for a filter that spells one character as several. */
const MAX_BYTES_PER_UNIT = 12

const UNCHANGED = Uint8Array.from({ length: 128 }, (_, code) => code)
const LOWERED = UNCHANGED.map((code) => (code >= 0x41 && code <= 0x5a ? code + 0x20 : code))

/** Shared by all analyzers, as a sink reads the bytes before it returns and never analyzes. */
const piece = new Uint8Array(1 << 14)
const encodedTerm = new ByteWriter()

/** Character filters, then a tokenizer, then token filters. */
export class ChainAnalyzer implements Analyzer {
  readonly maxTermBytes: number | undefined
  /** Set when the chain can run on ASCII bytes: the tokenizer can, and each filter sees one term at a time. */
  private readonly scanAscii: AsciiScanner | undefined
  /** A first filter that lowers case is applied while the bytes are copied. */
  private readonly asciiCase: Uint8Array
  private readonly otherFilters: readonly TokenFilter[]
  private cache: TermCache | undefined

  constructor(
    readonly name: string,
    readonly parts: AnalyzerParts,
    readonly recipe?: AnalyzerRecipe,
  ) {
    const { charFilters = [], tokenizer, filters } = parts
    const termByTerm = charFilters.length === 0 && filters.every((filter) => filter.mapTerm)
    const lowers = filters[0] === lowercaseFilter
    this.maxTermBytes = termByTerm && tokenizer.maxLength ? tokenizer.maxLength * MAX_BYTES_PER_UNIT : undefined
    this.scanAscii = termByTerm ? tokenizer.scanAscii : undefined
    this.asciiCase = lowers ? LOWERED : UNCHANGED
    this.otherFilters = filters.slice(lowers ? 1 : 0)
  }

  analyze(text: string, purpose?: 'phrase'): AnalyzedText {
    const tokens = this.tokenize(text, 0, purpose)
    const positionCount = tokens.length === 0 ? 0 : tokens[tokens.length - 1].position + 1
    let analyzed: AnalyzedText = { tokens, positionCount, textLength: text.length }
    for (const filter of this.parts.filters) analyzed = filter.apply(analyzed)
    return analyzed
  }

  normalize(text: string): string {
    const { charFilters = [], filters } = this.parts
    const filtered = charFilters.reduce((input, filter) => (filter.normalizes ? filter.apply(input).text : input), text)
    return filters.reduce((input, filter) => filter.normalize?.(input) ?? input, filtered)
  }

  /** Goes through the value in pieces that end at spaces: ASCII ones as bytes, the others as text. */
  emitTerms(bytes: Buffer, start: number, end: number, sink: TermSink): number {
    const { scanAscii } = this
    if (!scanAscii) return this.emitText(bytes.toString('utf8', start, end), sink, 0)
    const asciiSink = this.otherFilters.length === 0 ? sink : this.cacheFor(sink)
    let position = 0
    for (let place = start; place < end; ) {
      const length = copyAsciiWords(bytes, place, end, this.asciiCase)
      if (length > 0) {
        position = scanAscii(piece, 0, length, asciiSink, position)
        place += length
      } else {
        const textEnd = endOfText(bytes, place, end)
        position = this.emitText(bytes.toString('utf8', place, textEnd), sink, position)
        place = textEnd
      }
    }
    if (this.cache) this.cache.target = undefined
    return position
  }

  /** Runs the character filters from `firstFilter` on, and the tokenizer. */
  private tokenize(text: string, firstFilter: number, purpose: 'phrase' | undefined): Token[] {
    const { tokenizer } = this.parts
    const filtered = this.parts.charFilters?.[firstFilter]?.apply(text)
    if (!filtered) return (purpose && tokenizer.tokenizePhrase?.(text)) ?? tokenizer.tokenize(text)
    const tokens = this.tokenize(filtered.text, firstFilter + 1, purpose)
    for (const token of tokens) {
      token.start = filtered.originalOffset(token.start)
      token.end = filtered.originalOffset(token.end)
    }
    return tokens
  }

  private emitText(text: string, sink: TermSink, firstPosition: number): number {
    const { tokens, positionCount } = this.analyze(text)
    for (const { term, position } of tokens) {
      encodedTerm.length = 0
      encodedTerm.writeText(term)
      sink.addTerm(encodedTerm.bytes, 0, encodedTerm.length, firstPosition + position)
    }
    return firstPosition + positionCount
  }

  private cacheFor(sink: TermSink): TermCache {
    this.cache ??= new TermCache(termMapping(this.otherFilters))
    this.cache.target = sink
    return this.cache
  }
}

function termMapping(filters: readonly TokenFilter[]): (term: string) => string | undefined {
  return (input) =>
    filters.reduce<string | undefined>((term, filter) => (term === undefined ? term : filter.mapTerm?.(term)), input)
}

/** Fills `piece` with as many whole ASCII words as there are, and returns their length. */
function copyAsciiWords(bytes: Buffer, start: number, end: number, asciiCase: Uint8Array): number {
  const limit = Math.min(end - start, piece.length)
  let length = 0
  for (; length < limit; length++) {
    const byte = bytes[start + length]
    if (byte >= 0x80) break
    piece[length] = asciiCase[byte]
  }
  if (start + length === end) return length
  while (length > 0 && piece[length - 1] !== SPACE) length--
  return length
}

/** The first space that comes after a run of ASCII. */
function endOfText(bytes: Buffer, start: number, end: number): number {
  for (let place = start + 1, run = 0; place < end; place++) {
    run = bytes[place] < 0x80 ? run + 1 : 0
    if (run >= ASCII_RUN && bytes[place] === SPACE) return place
  }
  return end
}
