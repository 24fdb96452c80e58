import type { Analyzer } from '../../analysis/analyzer.js'
import type { TextMatch } from '../weight/weight.js'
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
  readonly analyzer: Analyzer
  readonly positionGap: number
  readonly matches: readonly TextMatch[]
}

/** Gives the fragments for one hit. There is at least one value, and the first target is the field itself. */
export type FieldHighlighter = (values: readonly string[], targets: readonly Target[]) => string[]
