import type { Catalogue } from './catalogue.js'
import type { Index } from './index.js'

/** What is known of one index, or the sum over several. The counts of operations start when the engine is opened. */
export interface Statistics {
  /** As searches see them, with nested objects counted as documents. */
  readonly docs: number
  readonly deletedDocs: number
  readonly segments: number
  /** On disk, or for an engine in memory the size of the searchable segments. */
  readonly bytes: number
  readonly puts: number
  readonly deletes: number
  readonly searches: number
  /** The scrolls and points in time that hold it. */
  readonly heldSearches: number
}

export async function statisticsOf(index: Index, { scrolls, pointsInTime }: Catalogue): Promise<Statistics> {
  const { shard } = index
  const snapshot = shard.acquire()
  const { leaves, liveCount, maxDoc } = snapshot
  snapshot.release()
  const bytes = (await shard.storedBytes()) ?? leaves.reduce((sum, { segment }) => sum + segment.byteSize, 0)
  return {
    docs: liveCount,
    deletedDocs: maxDoc - liveCount,
    segments: leaves.length,
    bytes,
    ...shard.operations,
    searches: index.searches,
    heldSearches: scrolls.countFor(index.uuid) + pointsInTime.countFor(index.uuid),
  }
}

export function sumStatistics(parts: readonly Statistics[]): Statistics {
  const total = { docs: 0, deletedDocs: 0, segments: 0, bytes: 0, puts: 0, deletes: 0, searches: 0, heldSearches: 0 }
  for (const part of parts) for (const key of Object.keys(total) as (keyof Statistics)[]) total[key] += part[key]
  return total
}
