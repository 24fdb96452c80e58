import { illegalArgument } from '../../errors.js'
import type { Leaf } from '../../segment/snapshot.js'
import type { SearchContext } from '../context.js'
import { searchedDocs } from '../nested/blocks.js'
import { RescoringScorer } from '../scorer/rescoring.js'
import { explainEach } from './explanation.js'
import type { Weight } from './weight.js'

/** Gives, for one segment, what works out a document's new score from its old. Documents come in rising order. */
export type Rescore = (leaf: Leaf) => (doc: number, score: number) => number

/** The inner weight's matches with new scores, for the queries that let users compute them. */
export function rescoredWeight(
  context: SearchContext,
  inner: Weight,
  description: string,
  rescore: Rescore,
  minScore: number | undefined,
): Weight {
  return {
    scorer(leaf) {
      const scorer = inner.scorer(leaf)
      if (!scorer) return undefined
      const compute = rescore(leaf)
      const isSearched = searchedDocs(context, leaf)
      const checked = (doc: number, score: number): number => {
        if (!isSearched(doc)) return 0
        const result = compute(doc, score)
        if (result >= 0) return result
        throw illegalArgument(
          `${description} returned an invalid score [${result}] for doc [${doc}]. Must be a non-negative score!`,
        )
      }
      return new RescoringScorer(scorer, checked, minScore)
    },
    outline: () => ({ kind: minScore === undefined ? 'function' : 'threshold', inner }),
    reasons: (leaf, doc) => ({
      description: `${description}, computed from:`,
      details: explainEach([inner], leaf, doc),
    }),
  }
}
