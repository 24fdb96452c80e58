import type { Token } from '../../analysis/analyzer.js'
import type { PhraseSlot } from '../scorer/phrase-matcher.js'
import { MAX_CLAUSES, tooManyClauses } from '../weight/clause-limit.js'
import type { Phrase } from '../weight/phrase.js'

// A token runs from its position to that plus its length. Where a synonym has several words, the tokens form a graph:
//
//   0 --solid--> 1 --state--> 2 --drive--> 3 --sale--> 4
//   0 -----------------ssd---------------> 3

/** Gathers the tokens that share a position. */
export function slotsOf(tokens: readonly Token[]): PhraseSlot[] {
  if (tokens.length > MAX_CLAUSES) throw tooManyClauses()
  const slots: { offset: number; terms: string[] }[] = []
  for (const { position, term } of tokens) {
    const last = slots.at(-1)
    if (last?.offset === position) last.terms.push(term)
    else slots.push({ offset: position, terms: [term] })
  }
  return slots
}

/** Cuts the graph at the places that every path goes through. Above, that is 3. */
export function sectionsOf(tokens: readonly Token[]): Token[][] {
  const sections: Token[][] = []
  let reach = -1
  for (const token of tokens) {
    if (token.position >= reach) sections.push([])
    sections[sections.length - 1].push(token)
    reach = Math.max(reach, token.position + token.positionLength)
  }
  return sections
}

/** Every way through the graph, as a phrase. Where a stop word was removed, the phrase has a gap. */
export function pathsOf(tokens: readonly Token[]): Phrase[] {
  const paths: Phrase[] = []
  const unfinished = [{ position: tokens[0].position, offset: 0, slots: [] as Phrase }]
  for (let path = unfinished.pop(); path; path = unfinished.pop()) {
    const { position, slots } = path
    const next = tokens.find((token) => token.position >= position)?.position
    if (next === undefined) {
      if (paths.push(slots) > MAX_CLAUSES) throw tooManyClauses()
      continue
    }
    const offset = path.offset + next - position
    for (const { term, positionLength } of tokens.filter((token) => token.position === next)) {
      unfinished.push({
        position: next + positionLength,
        offset: offset + 1,
        slots: [...slots, { offset, terms: [term] }],
      })
    }
  }
  return paths
}
