import type { TermSink } from '../segment/field-schema.js'
import type { AnalyzedText, Token } from './analyzer.js'

/** Reads a setting of the index by its full name, such as `index.max_ngram_diff`. */
export type SettingLookup = (name: string) => string | undefined

export interface FilteredText {
  readonly text: string
  /** Takes an offset into the new text back to the one that was given. */
  originalOffset(offset: number): number
}

/** Rewrites text before it is split. */
export interface CharFilter {
  apply(text: string): FilteredText
  /** Whether it applies to prefixes, wildcards and keywords too. */
  readonly normalizes?: boolean
}

/** Splits ASCII bytes, numbering the terms from `position`. Returns the position after the last. */
export type AsciiScanner = (bytes: Uint8Array, start: number, end: number, sink: TermSink, position: number) => number

export interface Tokenizer {
  tokenize(text: string): Token[]
  /** Only for a tokenizer whose tokens overlap: those that read the text once from start to end. */
  readonly tokenizePhrase?: (text: string) => Token[]
  /** The most UTF-16 units that a token can have, if there is a bound. */
  readonly maxLength?: number
  /** Only for a tokenizer that ignores case and always breaks at a space, so that a value can be split in pieces. */
  readonly scanAscii?: AsciiScanner
}

export interface TokenFilter {
  /** Whether it makes several tokens of each. */
  readonly multiplies?: boolean
  /** May change the tokens that it is given. */
  apply(input: AnalyzedText): AnalyzedText
  /** Only for a filter that looks at nothing but one term at a time. `undefined` removes the term. */
  readonly mapTerm?: (term: string) => string | undefined
  /** Only for a filter that works on single characters, and so applies to prefixes and wildcards too. */
  readonly normalize?: (text: string) => string
  /** Only for a filter that depends on the parts before it. The result takes its place. */
  readonly following?: (parts: AnalyzerParts) => TokenFilter
  /** What takes its place when the rules of a later synonym filter are analyzed. */
  readonly inSynonymRules?: TokenFilter | 'refused'
}

export interface AnalyzerParts {
  readonly charFilters?: readonly CharFilter[]
  readonly tokenizer: Tokenizer
  readonly filters: readonly TokenFilter[]
}

export function createToken(text: string, start: number, end: number, position: number, type: string): Token {
  return { term: text.slice(start, end), position, positionLength: 1, start, end, type }
}

/** A filter that changes or removes each term on its own. */
export function termFilter(mapTerm: (term: string) => string | undefined): TokenFilter {
  const apply = (input: AnalyzedText): AnalyzedText => {
    const { tokens } = input
    let kept = 0
    for (const token of tokens) {
      const term = mapTerm(token.term)
      if (term === undefined) continue
      token.term = term
      tokens[kept++] = token
    }
    if (kept < tokens.length) tokens.length = kept
    return input
  }
  return { apply, mapTerm }
}

/** A filter that only respells terms, and so applies to prefixes, wildcards and keywords too. */
export function characterFilter(respell: (text: string) => string): TokenFilter {
  return { ...termFilter(respell), normalize: respell }
}
