import type { Token } from '../../analysis/analyzer.js'
import type { Range } from './passage-breaker.js'

/** Lucene passes over any further tokens of a group. */
const MAX_GROUP_SIZE = 50

/** A run of tokens that overlap, such as the pairs of a Chinese text. The plain highlighter never cuts inside one. */
export interface TokenGroup extends Range {
  readonly first: Token
  /** How far its first token's position lies after that of the token before. */
  readonly step: number
  readonly marked: readonly Token[]
  /** Whether it gets tags. Its range is then that of its marked tokens, and otherwise its first token's. */
  readonly isShown: boolean
}

export function groupTokens(tokens: readonly Token[], marked: ReadonlySet<Token>): TokenGroup[] {
  const groups: TokenGroup[] = []
  for (let from = 0, to = 1; from < tokens.length; from = to++) {
    const first = tokens[from]
    for (let end = first.end; to < tokens.length && tokens[to].start < end; to++)
      if (to - from < MAX_GROUP_SIZE) end = Math.max(end, tokens[to].end)
    const found = tokens.slice(from, to).filter((token) => marked.has(token))
    const shown = tokens.slice(from, Math.min(to, from + MAX_GROUP_SIZE)).filter((token) => marked.has(token))
    const spanned = shown.length > 0 ? shown : [first]
    groups.push({
      first,
      step: first.position - (tokens[from - 1]?.position ?? -1),
      marked: found,
      isShown: shown.length > 0,
      start: Math.min(...spanned.map(({ start }) => start)),
      end: Math.max(...spanned.map(({ end }) => end)),
    })
  }
  return groups
}
