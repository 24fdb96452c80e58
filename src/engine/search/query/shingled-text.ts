import type { AnalyzedText as Analysis } from '../../analysis/analyzer.js'
import { fixedShingleFilter } from '../../analysis/filters/shingle.js'
import type { TextField } from '../../mapping/field.js'
import { MAX_INDEXED_PREFIX } from '../../mapping/types/search-as-you-type.js'
import type { SearchContext } from '../context.js'
import type { Weight } from '../weight/weight.js'
import { AnalyzedText } from './analyzed-text.js'
import type { TextOptions } from './text-options.js'

/**
 * Looks for a phrase of a `search_as_you_type` field in the subfield with the longest shingles that fit it, and for a
 * lone unfinished shingle among the prefixes. Returns `undefined` where the field's own terms must serve.
 */
export function shingledPhraseWeight(
  context: SearchContext,
  field: TextField,
  analysis: Analysis,
  options: TextOptions,
  boost: number,
): Weight | undefined {
  const { shingles = [], prefixes } = field
  if (!prefixes || (options.slop ?? 0) > 0) return undefined
  const positions = new Set(analysis.tokens.map(({ position }) => position))
  const hasGaps = analysis.tokens.some(({ position }) => position >= positions.size)
  const size = Math.min(positions.size, shingles.length + 1)
  if (field.shingles && (hasGaps || size < 2)) return undefined

  const { tokens } = size < 2 ? analysis : fixedShingleFilter(size).apply(analysis)
  const text = (inField: TextField) => new AnalyzedText(context, inField, tokens, options, boost)
  const shingled = shingles[size - 2] ?? field
  if (options.mode === 'phrase') return text(shingled).phrase()
  const isIndexed = tokens.every(
    ({ term, position }) => position === tokens[0].position && term.length <= MAX_INDEXED_PREFIX,
  )
  return isIndexed ? text(prefixes).phrase() : text(shingled).phrasePrefix()
}
