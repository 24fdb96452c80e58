import { randomBytes } from 'node:crypto'
import { EngineError, illegalArgument } from '../errors.js'
import type { Snapshot } from '../segment/snapshot.js'
import type { SearchTarget } from './target.js'

/** Elasticsearch's defaults for `search.max_open_scroll_context` and `search.max_keep_alive`. */
const MAX_HELD = 500
const MAX_KEEP_ALIVE_MS = 24 * 3_600_000

const ID = /^limber_[\w-]{32}$/

interface Held<State> {
  readonly targets: readonly SearchTarget[]
  readonly snapshots: readonly Snapshot[]
  readonly state: State
  expiry: NodeJS.Timeout
}

/** Indices frozen for a while under an id: the open scrolls, or the points in time. */
export class HeldSearches<State> {
  private readonly byId = new Map<string, Held<State>>()

  /** How many hold the index with this uuid. */
  countFor(uuid: string): number {
    return this.idsFor(uuid).length
  }

  /** Returns the id. */
  async hold(sources: readonly SearchTarget[], keepAliveMs: number, state: State): Promise<string> {
    checkKeepAlive(keepAliveMs)
    const snapshots: Snapshot[] = []
    try {
      for (const source of sources) snapshots.push(await source.acquire())
      if (this.byId.size >= MAX_HELD) {
        const reason = `Trying to hold more than [${MAX_HELD}] scrolls or points in time. Clear those that are done with.`
        throw new EngineError('too_many_scroll_contexts_exception', reason, { status: 429 })
      }
    } catch (error) {
      for (const snapshot of snapshots) snapshot.release()
      throw error
    }
    const id = `limber_${randomBytes(24).toString('base64url')}`
    const targets = sources.map((source, place) => frozen(source, snapshots[place]))
    this.byId.set(id, { targets, snapshots, state, expiry: this.expireLater(id, keepAliveMs) })
    return id
  }

  /** Using it starts its time afresh, with a new length if one is given. */
  use(id: string, keepAliveMs: number | undefined): { targets: readonly SearchTarget[]; state: State } {
    const held = this.byId.get(checkId(id))
    if (!held) {
      const reason = `No search context found for id [${id}]. It was cleared, it expired, or its index is gone.`
      throw new EngineError('search_context_missing_exception', reason, { status: 404 })
    }
    if (keepAliveMs === undefined || keepAliveMs < 0) {
      held.expiry.refresh()
      return held
    }
    checkKeepAlive(keepAliveMs)
    clearTimeout(held.expiry)
    held.expiry = this.expireLater(id, keepAliveMs)
    return held
  }

  /** Returns how many indices that freed. */
  release(id: string): number {
    const held = this.byId.get(checkId(id))
    if (!held) return 0
    this.byId.delete(id)
    clearTimeout(held.expiry)
    for (const snapshot of held.snapshots) snapshot.release()
    return held.snapshots.length
  }

  /** Releases all, or those that hold the index with this uuid. */
  releaseAll(uuid?: string): number {
    const ids = uuid === undefined ? [...this.byId.keys()] : this.idsFor(uuid)
    return ids.reduce((freed, id) => freed + this.release(id), 0)
  }

  private idsFor(uuid: string): string[] {
    return [...this.byId].filter(([, { targets }]) => targets.some((target) => target.uuid === uuid)).map(([id]) => id)
  }

  /** Elasticsearch looks for expired ones once a minute, so clients get away with very short times. */
  private expireLater(id: string, keepAliveMs: number): NodeJS.Timeout {
    return setTimeout(() => this.release(id), Math.max(keepAliveMs, 1000)).unref()
  }
}

function frozen(source: SearchTarget, snapshot: Snapshot): SearchTarget {
  const { name, uuid, mapping, aliases, aliasFilter } = source
  return {
    name,
    uuid,
    mapping,
    aliases,
    aliasFilter,
    setting: (key) => source.setting(key),
    acquire: async () => snapshot.retain(),
  }
}

function checkId(id: string): string {
  if (ID.test(id)) return id
  throw illegalArgument('Cannot parse the id of a scroll or point in time: send it exactly as it was given')
}

function checkKeepAlive(keepAliveMs: number): void {
  if (keepAliveMs > MAX_KEEP_ALIVE_MS)
    throw illegalArgument('Keep alive for request is too large. It must be less than (1d).')
}
