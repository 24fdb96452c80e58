import type { TermSource } from '../segment/field-schema.js'
import type { AnalyzerParts } from './parts.js'

export interface Token {
  term: string
  /** From 0. Tokens at one position are alternatives, and a removed word leaves a gap. */
  position: number
  /** How many positions the token spans: more than 1 only in a token graph. */
  positionLength: number
  /** Offsets into the original text, in UTF-16 units. */
  start: number
  end: number
  /** As `_analyze` reports it: `<ALPHANUM>`, `word`. */
  type: string
}

export interface AnalyzedText {
  readonly tokens: Token[]
  /** How many positions the text takes, those of removed words at its end included. */
  readonly positionCount: number
  /** Of the original text, in UTF-16 units. */
  readonly textLength: number
  /** Set when queries should take the tokens position by position, as with shingles, whose paths are too many. */
  readonly ignoresGraph?: boolean
}

/** Turns text into terms: as tokens for queries and highlights, and straight from bytes for indexing. Both agree. */
export interface Analyzer extends TermSource {
  readonly name: string
  readonly parts: AnalyzerParts
  /** No term is longer than this in UTF-8. Unset when there is no bound. */
  readonly maxTermBytes?: number
  /** For a `phrase`, a tokenizer that would give overlapping words gives just one way to read the text. */
  analyze(text: string, purpose?: 'phrase'): AnalyzedText
  /** What a prefix, wildcard or fuzzy term goes through: the filters that work on single characters. */
  normalize(text: string): string
}
