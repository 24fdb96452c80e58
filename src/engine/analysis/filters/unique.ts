import type { TokenFilter } from '../parts.js'
import { stepTo, TokenWriter } from './token-writer.js'

/** A repeated term leaves no gap. */
export function uniqueFilter(onlyOnSamePosition = false): TokenFilter {
  return {
    apply(input) {
      const output = new TokenWriter(input)
      const seen = new Set<string>()
      for (const [place, token] of input.tokens.entries()) {
        const step = stepTo(input.tokens, place)
        if (onlyOnSamePosition && step > 0) seen.clear()
        if (!seen.has(token.term)) output.add(token, step)
        seen.add(token.term)
      }
      return output.finish()
    },
  }
}
