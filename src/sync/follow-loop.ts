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
  private inspectedAt = performance.now()

  constructor(private readonly parts: LoopParts) {
    this.position = parts.feed.start
  }

  /** Ends, with all saved, when told to stop or when a table or an index is no longer as the session found it. */
  async run(stopping: AbortSignal): Promise<void> {
    const { source, buffer, followers, waiters } = this.parts
    while (!stopping.aborted) {
      if (waiters.hasNew || performance.now() - this.inspectedAt > INSPECT_EVERY_MS) {
        await waiters.place(() => source.head())
        if (!(await this.isCurrent())) break
      }
      await this.applyChanges()
      await this.loadPage()
      if (performance.now() - this.savedAt > SAVE_EVERY_MS) await this.save()
      if (followers.some(({ isLoading }) => isLoading)) continue
      await waiters.serve(this.position.order, () => this.makeSearchable())
      if (!waiters.hasNew) await buffer.awaitNews(IDLE_MS)
    }
    await this.save()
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

  private async loadPage(): Promise<void> {
    const { followers, progress, context } = this.parts
    const loading = followers.filter(({ isLoading }) => isLoading)
    if (loading.length > 0) {
      if (progress.stage !== 'loading') {
        progress.loaded = 0
        progress.estimatedRows = loading.reduce((sum, { estimatedRows }) => sum + estimatedRows, 0)
      }
      progress.loaded += await loading[0].loadPage()
      this.hasUnsaved = true
    }
    progress.stage = loading.length > 0 ? 'loading' : 'following'
    context.listeners.onProgress({ ...progress })
  }

  /** The order matters: the writes are acknowledged, then the checkpoint is, and only then may the log be dropped. */
  private async save(): Promise<void> {
    const { followers, checkpoint, feed, context, onSaved } = this.parts
    if (!this.hasUnsaved) return
    for (const follower of followers) await follower.settle()
    await checkpoint.save({
      position: { token: this.position.token, order: String(this.position.order) },
      version: context.clock.latest,
      indices: followers.map(({ state }) => state),
    })
    feed.release(this.position)
    this.hasUnsaved = false
    this.savedAt = performance.now()
    onSaved()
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
