import { EngineError } from '../errors.js'
import type { JsonObject } from '../json/value.js'
import type { SearchContext } from './context.js'

/** Why one index could not be searched. */
interface IndexFailure {
  readonly index: string
  readonly error: EngineError
}

function describeFailure({ index, error }: IndexFailure): JsonObject {
  return { shard: 0, index, reason: error.describe() }
}

/** The indices of one search that have failed so far. */
export class IndexFailures {
  private readonly failures: IndexFailure[] = []

  constructor(
    private readonly indexCount: number,
    private readonly allowsPartialResults: boolean,
  ) {}

  add({ target }: SearchContext, error: EngineError): void {
    this.failures.push({ index: target.name, error })
  }

  /** Throws unless the other indices are enough for a reply. */
  check(): void {
    const { failures } = this
    if (failures.length === 0) return
    if (failures.length === this.indexCount) throw new SearchFailure(failures)
    if (!this.allowsPartialResults) throw new SearchFailure(failures, 'Partial shards failure')
  }

  /** The reply's `_shards`, where each index is one shard. */
  describeShards(): JsonObject {
    const { failures, indexCount } = this
    return {
      total: indexCount,
      successful: indexCount - failures.length,
      skipped: 0,
      failed: failures.length,
      failures: failures.length > 0 ? failures.map(describeFailure) : undefined,
    }
  }
}

/** A search that failed as a whole. Elasticsearch gives the real reasons as its root causes. */
class SearchFailure extends EngineError {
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
