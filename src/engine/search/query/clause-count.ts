import { SearchBudget } from '../budget.js'
import { MAX_CLAUSES, tooManyClauses } from '../weight/clause-limit.js'

// The clauses of a whole query are counted together, however they are spread over its parts. Weighing is synchronous,
// so one count will do.

let depth = 0
let clauses = 0

/** Weighs one part of a query. A part that has no clauses inside is one itself. */
export function countingClauses<Result>(weigh: () => Result): Result {
  if (depth === 0) clauses = 0
  const before = clauses
  depth++
  try {
    const weight = weigh()
    countClauses(clauses === before ? 1 : 0)
    return weight
  } finally {
    depth--
  }
}

/** Call it before the clauses are made. Once the count is over, each call throws: a lenient query cannot hide it. */
export function countClauses(count: number): void {
  if (depth === 0) return
  clauses += count
  SearchBudget.current?.tick(count)
  if (clauses > MAX_CLAUSES) throw tooManyClauses()
}
