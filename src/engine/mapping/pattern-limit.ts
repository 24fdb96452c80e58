import { illegalArgument } from '../errors.js'

/** Each is tried on every field of every hit. */
const MAX_PATTERNS = 10_000

/** Passes on the field names and patterns of one option, unless they are too many. */
export function limitPatterns<Patterns extends readonly unknown[] | undefined>(
  option: string,
  patterns: Patterns,
): Patterns {
  if (!patterns || patterns.length <= MAX_PATTERNS) return patterns
  throw illegalArgument(`[${option}] takes at most ${MAX_PATTERNS} names. Use a wildcard for those that begin alike.`)
}
