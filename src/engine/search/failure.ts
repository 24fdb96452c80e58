import { EngineError } from '../errors.js'
import type { JsonObject } from '../json/value.js'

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
