import { Snapshot } from '../../segment/snapshot.js'
import type { IndexedTerm } from '../weight/indexed-term.js'
import { FieldStatistics } from './bm25.js'

/** What the weights of several indices have asked about, and each index's answer. */
class StatisticsPool {
  readonly fields = new Map<string, Map<Snapshot, FieldStatistics>>()
  readonly docFreqs = new Map<string, Map<Snapshot, number>>()
}

/**
 * One of several indices that score as if they were one, as under `dfs_query_then_fetch`. Each adds its statistics to the
 * pool as it is weighed, so the sums are right once the query has been weighed on all of them.
 */
export class PooledSnapshot extends Snapshot {
  private constructor(
    readonly own: Snapshot,
    readonly pool: StatisticsPool,
  ) {
    super(own.leaves)
  }

  /** The caller releases them. */
  static ofEach(snapshots: readonly Snapshot[]): PooledSnapshot[] {
    const pool = new StatisticsPool()
    return snapshots.map((snapshot) => new PooledSnapshot(snapshot, pool))
  }

  override derive<Value>(key: string, compute: () => Value): Value {
    return this.own.derive(key, compute)
  }
}

/** A clause that is not scored adds nothing to the pool. */
export function scoringStatistics(snapshot: Snapshot, field: string, boost: number): FieldStatistics {
  const own = FieldStatistics.of(snapshot, field)
  return snapshot instanceof PooledSnapshot && boost > 0
    ? FieldStatistics.sum(share(snapshot.pool.fields, field, snapshot, own))
    : own
}

export function scoringDocFreq(snapshot: Snapshot, { field, text }: IndexedTerm, own: number, boost: number): number {
  if (!(snapshot instanceof PooledSnapshot) || boost === 0) return own
  return share(snapshot.pool.docFreqs, `${field}\0${text}`, snapshot, own).reduce((sum, each) => sum + each)
}

function share<Value>(pool: Map<string, Map<Snapshot, Value>>, key: string, from: Snapshot, value: Value): Value[] {
  const values = (pool.get(key) ?? new Map<Snapshot, Value>()).set(from, value)
  pool.set(key, values)
  return [...values.values()]
}
