import type { Hit } from '../hits/hit.js'
import type { Weight } from '../weight/weight.js'
import { Level, pathOf } from './blocks.js'

/** The matches of a weight among the nested objects that a hit holds. */
export function matchesUnder(weight: Weight, path: string, { leaf, doc: parent }: Pick<Hit, 'leaf' | 'doc'>): Hit[] {
  const scorer = weight.scorer(leaf)
  const start = Level.of(leaf, pathOf(leaf, parent)).before(parent) + 1
  return Level.of(leaf, path)
    .between(start, parent)
    .flatMap((doc) => (scorer?.probe(doc) === doc ? [{ leaf, doc, score: scorer.score(), sortValues: [] }] : []))
}
