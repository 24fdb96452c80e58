import { EngineError } from '../errors.js'
import type { JsonObject } from '../json/value.js'
import type { SearchContext } from './context.js'

/** Why one index could not be searched. */
export interface IndexFailure {
  readonly index: string
  readonly error: EngineError
}

export function describeFailure({ index, error }: IndexFailure): JsonObject {
  return { shard: 0, index, reason: error.describe() }
}

/** A search that failed as a whole. Elasticsearch gives the real reasons as its root causes. */
export class SearchFailure extends EngineError {
  constructor(
    private readonly failures: readonly IndexFailure[],
    reason = 'all shards failed',
  ) {
    const { error } = failures[0]
    const details = { phase: 'query', grouped: true, failed_shards: failures.map(describeFailure) }
    const cause = error.type === 'query_shard_exception' ? undefined : error
    super('search_phase_execution_exception', reason, { status: error.status, details, cause })
  }

  override rootCauses(): EngineError[] {
    return this.failures.flatMap(({ error }) => error.rootCauses())
  }
}

/** For work on one index without which the search cannot go on. */
export function blamingIndex<Result>({ target }: SearchContext, work: () => Result): Result {
  try {
    return work()
  } catch (error) {
    throw error instanceof EngineError ? new SearchFailure([{ index: target.name, error }]) : error
  }
}
