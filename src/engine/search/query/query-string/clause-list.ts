import type { Leaf } from '../../../segment/snapshot.js'
import type { Scorer } from '../../scorer/scorer.js'
import { allDocs } from '../../weight/compound.js'
import type { Outline } from '../../weight/outline.js'
import type { Weight } from '../../weight/weight.js'
import { booleanWeight } from '../bool.js'

export type Occurrence = 'required' | 'optional' | 'excluded'

export interface WeighedClause {
  occurrence: Occurrence
  readonly weight: Weight
}

/**
 * What Lucene would hold as a boolean query, with its clauses still apart. Query strings depend on that: the clauses of
 * a run of words join the group around them, and `minimum_should_match` applies to the outermost list alone.
 */
export class ClauseList implements Weight {
  /** @param isBoosted By its field. Its clauses then join no other list. */
  constructor(
    readonly clauses: readonly WeighedClause[],
    readonly isBoosted = false,
  ) {}

  static of(weights: readonly Weight[], operator: 'and' | 'or'): ClauseList {
    return new ClauseList(weights.map((weight) => ({ weight, occurrence: occurrenceFor(operator) })))
  }

  /** A list that only excludes matches all the other documents. */
  combined(minimumShouldMatch?: string): Weight {
    const [required, optional, excluded] = (['required', 'optional', 'excluded'] as const).map((wanted) =>
      this.clauses.filter(({ occurrence }) => occurrence === wanted).map(({ weight }) => sealed(weight)),
    )
    if (excluded.length > 0 && excluded.length === this.clauses.length) required.push(allDocs(0))
    return booleanWeight({ required, optional, excluded, minimumShouldMatch })
  }

  scorer(leaf: Leaf): Scorer | undefined {
    return this.combined().scorer(leaf)
  }

  outline(): Outline {
    return { kind: 'clauses', required: [this.combined()] }
  }
}

export function occurrenceFor(operator: 'and' | 'or'): Occurrence {
  return operator === 'and' ? 'required' : 'optional'
}

/** The weight as one whole, whose clauses can no longer be got at. */
export function sealed(weight: Weight, minimumShouldMatch?: string): Weight {
  return weight instanceof ClauseList ? weight.combined(minimumShouldMatch) : weight
}
