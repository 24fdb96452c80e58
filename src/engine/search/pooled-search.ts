import { EngineError } from '../errors.js'
import { SearchContext } from './context.js'
import type { Query } from './query/query.js'
import { PooledSnapshot } from './scorer/pooled-statistics.js'

/** Does the work with contexts in which each index scores by the statistics of all. */
export async function withPooling<Result>(
  contexts: readonly SearchContext[],
  work: (contexts: SearchContext[]) => Promise<Result>,
): Promise<Result> {
  const snapshots = PooledSnapshot.ofEach(contexts.map(({ snapshot }) => snapshot))
  try {
    return await work(
      contexts.map(({ target, environment }, place) => new SearchContext(target, snapshots[place], environment, place)),
    )
  } finally {
    for (const snapshot of snapshots) snapshot.release()
  }
}

/** Weighs the queries once on every index that shares a pool, before any is scored. Returns the indices that they suit. */
export function fillPool(contexts: readonly SearchContext[], queries: readonly Query[]): SearchContext[] {
  return contexts.filter((context) => {
    if (!(context.snapshot instanceof PooledSnapshot)) return true
    try {
      for (const query of queries) query.weight(context.at(''), 1)
      return true
    } catch (error) {
      // The search itself meets it again, and reports it as that index's failure.
      if (error instanceof EngineError) return false
      throw error
    }
  })
}
