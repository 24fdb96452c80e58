import { EngineError } from '../../errors.js'

/** Elasticsearch sizes its limit by the heap, from 1,024 up. This is what it allows with 2 GB on two cores. */
export const MAX_CLAUSES = 8192

export function tooManyClauses(): EngineError {
  return new EngineError('too_many_clauses', `maxClauseCount is set to ${MAX_CLAUSES}`)
}
