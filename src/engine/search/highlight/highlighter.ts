import type { Analyzer } from '../../analysis/analyzer.js'
import type { Rarities } from '../weight/outline.js'
import type { Weight } from '../weight/weight.js'
import type { Clause, Deferred, Sought } from './clause.js'
import type { OffsetStore } from './offsets.js'
import type { HighlightOptions } from './options.js'

/** A field to highlight, in one index. */
export interface HighlightedField {
  readonly name: string
  readonly options: HighlightOptions
  /** Whether its values are split into words. */
  readonly tokenized: boolean
  /** The last offset at which a token is looked at, in a text of this length. Throws if the text is too long. */
  lastOffset(length: number): number
}

/** One way to analyze the field's text, and what the query looks for in the result. */
export interface Target {
  readonly field: string
  readonly analyzer: Analyzer
  readonly positionGap: number
  readonly offsets: OffsetStore
  readonly query: Clause
  /** The search's own query is, and a `highlight_query` is not. */
  readonly isKnownToMatch: boolean
  /** The query's text that applies to this field. */
  readonly sought: readonly (Sought | Deferred)[]
}

export interface HighlightedHit {
  /** Those of the hit's segment. */
  readonly rarities: Rarities
  matches(clause: Weight): boolean
}

/** Gives the fragments for one hit. There is at least one value, and the first target is the field itself. */
export type FieldHighlighter = (values: readonly string[], targets: readonly Target[], hit: HighlightedHit) => string[]
