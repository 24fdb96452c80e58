/** Receives the terms of one value, in order of position. The bytes are only read during the call. */
export interface TermSink {
  /** `position` counts from 0 at the start of the value. */
  addTerm(bytes: Uint8Array, start: number, end: number, position: number): void
}

/** All that another thread needs to make the same analyzer. */
export interface AnalyzerRecipe {
  readonly name: string
  /** The JSON of `index.analysis`. */
  readonly settings: string
}

/** Splits a value's UTF-8 bytes into terms. */
export interface TermSource {
  /** Absent for an analyzer that a field type derives, which has no name in the settings. */
  readonly recipe?: AnalyzerRecipe
  /** Returns how many positions the value takes, those of removed words at its end included. */
  emitTerms(bytes: Buffer, start: number, end: number, sink: TermSink): number
}

/** What a segment keeps of a field whose values are strings. */
export interface TermsSchema {
  readonly name: string
  /** Without one, each value is one term. */
  readonly analyzer: TermSource | undefined
  /** How much the postings record. Each level includes those before it. */
  readonly detail: 'docs' | 'freqs' | 'positions'
  /** Whether each document's length is kept for scoring. */
  readonly norms: boolean
  /** Whether each document's terms are kept as a column, for sorting and aggregating. */
  readonly ordinals: boolean
  /** The unused positions between two values of an array. */
  readonly positionGap: number
}

/** Lucene's limit on the bytes of one term. */
export const MAX_TERM_BYTES = 32_766

export type VectorSimilarity = 'cosine' | 'dot_product' | 'l2_norm' | 'max_inner_product'

export type GraphOptions = {
  /** The mapping's `m`. */
  readonly links: number
  /** The mapping's `ef_construction`. */
  readonly searchWidth: number
}

/** What a segment keeps of a field whose values are vectors. */
export type VectorSchema = {
  readonly name: string
  readonly dims: number
  readonly similarity: VectorSimilarity
  /** Without this, every search scans all the vectors. */
  readonly graph: GraphOptions | undefined
}
