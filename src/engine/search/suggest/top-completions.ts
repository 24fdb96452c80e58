import { completionOf } from '../../mapping/completion-terms.js'
import type { Leaf } from '../../segment/snapshot.js'
import type { TermDictionary } from '../../segment/term-dictionary.js'
import type { Hit } from '../hits/hit.js'
import type { CompletionMatcher } from './completion-matching.js'

const DIGIT_ZERO = 0x30

export interface CompletionHit extends Hit {
  readonly text: string
}

/** The best completions of one segment, best first: one for each document and, if `distinct`, one for each text. */
export function topCompletions(
  leaf: Leaf,
  field: string,
  matchers: readonly CompletionMatcher[],
  count: number,
  distinct: boolean,
): CompletionHit[] {
  const inverted = leaf.segment.inverted(field)
  if (!inverted) return []
  const { dictionary } = inverted
  const cursor = inverted.cursor()
  let best: CompletionHit[] = []
  const competes = (score: number) => best.length < count || score > best[count - 1].score
  const offer = (hit: CompletionHit): void => {
    const isRival = (other: CompletionHit) => other.doc === hit.doc || (distinct && other.text === hit.text)
    if (best.some((other) => isRival(other) && other.score >= hit.score)) return
    best = [...best.filter((other) => !isRival(other)), hit]
      .sort((left, right) => right.score - left.score)
      .slice(0, count)
  }
  const visit = (ordinal: number, boost: number): void => {
    const weight = weightAt(dictionary, ordinal)
    const score = Math.fround(boost === 0 ? weight : Math.max(weight, 1) * boost)
    if (!competes(score)) return
    const { text } = completionOf(dictionary.term(ordinal))
    cursor.open(ordinal)
    for (let doc = cursor.seek(0); doc < leaf.segment.docCount && competes(score); doc = cursor.seek(doc + 1)) {
      if (leaf.deleted?.has(doc)) continue
      offer({ leaf, doc, score, sortValues: [], text })
      if (distinct && best.some((other) => other.text === text)) break
    }
  }
  for (const match of matchers) match(dictionary, visit)
  return best
}

/** Reads the digits that a term ends in. Most terms lose by their weight, and never become strings. */
function weightAt({ strings: { bytes, offsets } }: TermDictionary, ordinal: number): number {
  let weight = 0
  for (let place = offsets[ordinal + 1] - 1, worth = 1; bytes[place] >= DIGIT_ZERO; place--, worth *= 10)
    weight += (bytes[place] - DIGIT_ZERO) * worth
  return weight
}
