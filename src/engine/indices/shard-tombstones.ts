import type { Numeric } from '../json/value.js'

/** Elasticsearch's default for `index.gc_deletes`. */
const DEFAULT_RETENTION_MS = 60_000

export interface DocumentVersion {
  readonly version: Numeric
  readonly seqNo: number
  readonly deleted: boolean
}

interface Tombstone extends DocumentVersion {
  readonly deletedAt: number
}

/** Remembers the versions of deleted documents for a while, so that a late, older write cannot bring one back. */
export class Tombstones {
  retentionMs = DEFAULT_RETENTION_MS
  private readonly byId = new Map<string, Tombstone>()
  private pruneAt = 1024

  get(id: string): DocumentVersion | undefined {
    if (this.byId.size === 0) return undefined
    const tombstone = this.byId.get(id)
    return tombstone && !this.isExpired(tombstone) ? tombstone : undefined
  }

  add(id: string, seqNo: number, version: Numeric): void {
    this.byId.set(id, { version, seqNo, deleted: true, deletedAt: performance.now() })
    if (this.byId.size < this.pruneAt) return
    for (const [oldId, tombstone] of this.byId) {
      if (this.isExpired(tombstone)) this.byId.delete(oldId)
    }
    this.pruneAt = Math.max(1024, this.byId.size * 2)
  }

  private isExpired(tombstone: Tombstone): boolean {
    return performance.now() - tombstone.deletedAt > this.retentionMs
  }
}
