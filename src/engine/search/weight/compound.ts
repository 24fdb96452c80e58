import type { Leaf } from '../../segment/snapshot.js'
import { OptionalScorer } from '../scorer/adjusted.js'
import { ConjunctionScorer } from '../scorer/conjunction.js'
import { AllDocsScorer, FilterScorer } from '../scorer/constant.js'
import { DisjunctionScorer } from '../scorer/disjunction.js'
import { ExclusionScorer } from '../scorer/exclusion.js'
import type { Scorer } from '../scorer/scorer.js'
import { explainEach, type Reasons } from './explanation.js'
import { type Outline, outlined } from './outline.js'
import { TermWeight } from './term.js'
import { NO_MATCHES, plainWeight, scorersOf, type Weight, wrapped } from './weight.js'

export function allDocs(score: number): Weight {
  return plainWeight(({ segment }) => new AllDocsScorer(segment.docCount, score))
}

/** The filter's matches, all with one score. Make the filter with a boost of 0, so that it does no scoring. */
export function constantScore(filter: Weight, score: number): Weight {
  return wrapped('filter', score === 0 ? filter : withScore(filter, score))
}

/** For a weight that had to score its documents to know which match, where only the matches are wanted. */
export function unscored(weight: Weight): Weight {
  return withScore(weight, 0)
}

function withScore(filter: Weight, score: number): Weight {
  return {
    scorer(leaf) {
      const scorer = filter.scorer(leaf)
      return scorer && new FilterScorer(scorer, score)
    },
    outline: () => ({ kind: 'clauses', required: [filter] }),
  }
}

/** Matches any of the clauses, and adds their scores. */
export function anyOf(clauses: readonly Weight[], minMatches = 1): Weight {
  const outline: Outline = { kind: 'clauses', optional: clauses, minMatches }
  if (clauses.length < minMatches) return clauses.length === 0 ? NO_MATCHES : outlined(NO_MATCHES, outline)
  if (clauses.length === 1) return clauses[0]
  if (clauses.length === minMatches) return allOf(clauses)
  const flat = minMatches > 1 ? clauses : regrouped(clauses)
  return flat.length === 1 ? outlined(flat[0], outline) : new DisjunctionWeight(flat, minMatches, 1, outline)
}

/**
 * Lucene spreads out a sum within a sum, and then joins the clauses that have the same term. That shows in scores
 * where a fuzzy word has lent the term another rarity: the first clause's counts for all.
 */
function regrouped(clauses: readonly Weight[]): Weight[] {
  const flat: Weight[] = []
  const places = new Map<string, number>()
  for (const clause of clauses.flatMap((each) => (isPlainSum(each) ? each.clauses : each))) {
    const key = clause instanceof TermWeight ? `${clause.term.field}\0${clause.term.text}` : undefined
    const place = key === undefined ? undefined : places.get(key)
    if (place !== undefined) flat[place] = (flat[place] as TermWeight).plus(clause as TermWeight)
    else if (key === undefined) flat.push(clause)
    else places.set(key, flat.push(clause) - 1)
  }
  return flat
}

/** A sum that has a boost of its own is one clause to Lucene, and is not spread out in the sum around it. */
export function keptWhole(weight: Weight): Weight {
  return isPlainSum(weight) ? new DisjunctionWeight(weight.clauses, 1, 1, weight.outline(), true) : weight
}

/** Matches any of the clauses, and scores the best plus `tieBreaker` times the others. */
export function bestOf(clauses: readonly Weight[], tieBreaker: number): Weight {
  if (clauses.length < 2 || tieBreaker === 1) return anyOf(clauses)
  const inner = new DisjunctionWeight(clauses, 1, tieBreaker, {
    kind: 'clauses',
    optional: clauses,
    minMatches: 1,
    takesBest: true,
  })
  return wrapped('scoring', inner)
}

/** Matches all of the clauses, of which there is at least one, and adds their scores. */
export function allOf(clauses: readonly Weight[]): Weight {
  if (clauses.length === 1) return clauses[0]
  return {
    scorer(leaf) {
      const scorers: Scorer[] = []
      for (const clause of clauses) {
        const scorer = clause.scorer(leaf)
        if (!scorer) return undefined
        scorers.push(scorer)
      }
      return new ConjunctionScorer(scorers)
    },
    outline: () => ({ kind: 'clauses', required: clauses }),
    reasons: (leaf, doc) => sumOf(clauses, leaf, doc),
  }
}

export function without(main: Weight, excluded: Weight): Weight {
  const scorer = pairScorer(main, excluded, (kept, dropped) => new ExclusionScorer(kept, dropped))
  return {
    scorer,
    outline: () => ({ kind: 'clauses', required: [main], excluded: [excluded] }),
    reasons: (leaf, doc) => sumOf([main], leaf, doc),
  }
}

/** The matches of `main`, with the score of `optional` added where that matches too. */
export function withOptional(main: Weight, optional: Weight): Weight {
  const scorer = pairScorer(main, optional, (required, extra) => new OptionalScorer(required, extra))
  return {
    scorer,
    outline: () => ({ kind: 'clauses', required: [main], optional: [optional] }),
    reasons: (leaf, doc) => sumOf([main, optional], leaf, doc),
  }
}

/** Joins two scorers where both have matches. Where only `main` has, it stands alone. */
export function pairScorer(
  main: Weight,
  other: Weight,
  join: (main: Scorer, other: Scorer) => Scorer,
): Weight['scorer'] {
  return (leaf) => {
    const mainScorer = main.scorer(leaf)
    const otherScorer = mainScorer && other.scorer(leaf)
    return mainScorer && otherScorer ? join(mainScorer, otherScorer) : mainScorer
  }
}

class DisjunctionWeight implements Weight {
  constructor(
    readonly clauses: readonly Weight[],
    readonly minMatches: number,
    readonly tieBreaker: number,
    private readonly written: Outline,
    readonly isWhole = false,
  ) {}

  scorer(leaf: Leaf): Scorer | undefined {
    const scorers = scorersOf(this.clauses, leaf)
    if (scorers.length < this.minMatches) return undefined
    return scorers.length === 1 ? scorers[0] : new DisjunctionScorer(scorers, this.minMatches, this.tieBreaker)
  }

  outline(): Outline {
    return this.written
  }

  reasons(leaf: Leaf, doc: number): Reasons {
    const { tieBreaker } = this
    const best = tieBreaker === 0 ? 'max of:' : `max plus ${tieBreaker.toPrecision(3)} times others of:`
    return { description: tieBreaker === 1 ? 'sum of:' : best, details: explainEach(this.clauses, leaf, doc) }
  }
}

function isPlainSum(weight: Weight): weight is DisjunctionWeight {
  return weight instanceof DisjunctionWeight && weight.minMatches === 1 && weight.tieBreaker === 1 && !weight.isWhole
}

function sumOf(clauses: readonly Weight[], leaf: Leaf, doc: number): Reasons {
  return { description: 'sum of:', details: explainEach(clauses, leaf, doc) }
}
