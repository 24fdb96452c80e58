import type { Follower } from './follower.js'
import type { Context } from './mirror.js'
import type { ChangeBuffer } from './source/change-buffer.js'
import type { ChangeSource, Feed, Position, Subscription } from './source/change-source.js'
import type { SyncProgress } from './sync-types.js'
import type { Checkpoint } from './target/checkpoint.js'
import type { Waiters } from './waiters.js'

export interface LoopParts {
  readonly context: Context
  readonly source: ChangeSource
  readonly subscription: Subscription
  readonly feed: Feed
  readonly buffer: ChangeBuffer
  readonly followers: readonly Follower[]
  readonly checkpoint: Checkpoint
  readonly waiters: Waiters
  readonly progress: { -readonly [Name in keyof SyncProgress]: SyncProgress[Name] }
  readonly onSaved: () => void
}

const SAVE_EVERY_MS = 1000
/** A log says nothing of some changes to a table's columns, and nothing of the index. */
const INSPECT_EVERY_MS = 2000
const IDLE_MS = 250

/**
 * Takes turns between the log and the loads. The log is opened before the first row is read, and is followed
 * throughout, so no change falls between the two and a long load does not make the database keep its log.
 */
export class FollowLoop {
  /** All before it has been handed to the writers. */
  private position: Position
  private hasUnsaved = true
  private savedAt = 0
  /** A save that runs beside the loop. It resolves to false if a write before it was turned down. */
  private saving: Promise<boolean> | undefined
  private inspectedAt = performance.now()

  constructor(private readonly parts: LoopParts) {
    this.position = parts.feed.start
  }

  /** Ends, with all saved, when told to stop or when a table or an index is no longer as the session found it. */
  async run(stopping: AbortSignal): Promise<void> {
    try {
      await this.takeTurns(stopping)
      await this.save()
    } finally {
      // It must not land after whatever the session saves next.
      await this.saving?.catch(() => undefined)
    }
  }

  private async takeTurns(stopping: AbortSignal): Promise<void> {
    const { source, buffer, followers, waiters } = this.parts
    while (!stopping.aborted) {
      if (waiters.hasNew || performance.now() - this.inspectedAt > INSPECT_EVERY_MS) {
        await waiters.place(() => source.head())
        if (!(await this.isCurrent())) break
      }
      await this.applyChanges()
      await this.loadSome()
      if (performance.now() - this.savedAt > SAVE_EVERY_MS) await this.saveSoon()
      if (followers.some(({ isLoading }) => isLoading)) continue
      await waiters.serve(this.position.order, () => this.makeSearchable())
      if (!waiters.hasNew) await buffer.awaitNews(IDLE_MS)
    }
  }

  private async applyChanges(): Promise<void> {
    const { buffer, feed, followers, progress } = this.parts
    const batch = buffer.take()
    if (batch.changes > 0) await feed.awaitVisible()
    for (const follower of followers) await follower.apply(batch)
    const position = batch.position ?? this.position
    this.hasUnsaved ||=
      batch.changes > 0 || position.token !== this.position.token || position.order !== this.position.order
    this.position = position
    progress.changes += batch.changes
    progress.lag = batch.changes > 0 ? Math.max(0, Date.now() - batch.committedAt) : 0
  }

  private async loadSome(): Promise<void> {
    const { followers, progress, context } = this.parts
    const loading = followers.filter(({ isLoading }) => isLoading)
    if (loading.length > 0) {
      if (progress.stage !== 'loading') {
        progress.loaded = 0
        progress.estimatedRows = loading.reduce((sum, { estimatedRows }) => sum + estimatedRows, 0)
      }
      progress.loaded += await loading[0].loadSome()
      this.hasUnsaved = true
    }
    progress.stage = loading.length > 0 ? 'loading' : 'following'
    context.listeners.onProgress({ ...progress })
  }

  /** The order matters: the writes are acknowledged, then the checkpoint is, and only then may the log be dropped. */
  private async save(): Promise<void> {
    await this.endSaving()
    if (!this.hasUnsaved) return
    for (const follower of this.parts.followers) await follower.settle()
    await this.cutCheckpoint()()
  }

  /** As `save`, but the loop goes on meanwhile, so that the target is not left without work. */
  private async saveSoon(): Promise<void> {
    const { followers, buffer } = this.parts
    if (!(await this.endSaving())) return this.save()
    if (!this.hasUnsaved) return
    const store = this.cutCheckpoint()
    this.saving = Promise.all(followers.map((follower) => follower.flush())).then(async (outcomes) => {
      if (outcomes.includes(false)) return false
      await store()
      return true
    })
    this.saving.catch((error) => buffer.fail(error))
  }

  private async endSaving(): Promise<boolean> {
    const hasSaved = (await this.saving) ?? true
    this.saving = undefined
    this.hasUnsaved ||= !hasSaved
    return hasSaved
  }

  /** Takes the state as it is now. The result stores it, once the writes up to now are acknowledged. */
  private cutCheckpoint(): () => Promise<void> {
    const { followers, checkpoint, feed, context, onSaved } = this.parts
    const { position } = this
    const state = {
      position: { token: position.token, order: String(position.order) },
      version: context.clock.latest,
      indices: followers.map(({ state }) => state),
    }
    this.hasUnsaved = false
    this.savedAt = performance.now()
    return async () => {
      await checkpoint.save(state)
      feed.release(position)
      onSaved()
    }
  }

  private async makeSearchable(): Promise<void> {
    const { followers, context } = this.parts
    await this.save()
    for (const { state } of followers) await context.client.index(state.name).refresh({ signal: context.signal })
  }

  private async isCurrent(): Promise<boolean> {
    const { source, subscription, followers } = this.parts
    for (const follower of followers) if (!(await follower.isCurrent(source))) return false
    const isWhole = await source.holds(subscription, this.position)
    this.inspectedAt = performance.now()
    return isWhole
  }
}
