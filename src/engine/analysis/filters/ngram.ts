import type { Token } from '../analyzer.js'
import { type GramSizes, visitGrams } from '../grams.js'
import type { TokenFilter } from '../parts.js'

/** A word's grams all have its position and its offsets. */
export function ngramFilter(sizes: GramSizes, preservesOriginal = false): TokenFilter {
  return {
    multiplies: true,
    inSynonymRules: 'refused',
    apply(input) {
      const tokens: Token[] = []
      for (const token of input.tokens) {
        let hasWhole = false
        visitGrams(token.term, sizes, (start, end) => {
          hasWhole ||= end - start === token.term.length
          tokens.push({ ...token, term: token.term.slice(start, end) })
        })
        if (preservesOriginal && !hasWhole) tokens.push(token)
      }
      return { ...input, tokens }
    },
  }
}
