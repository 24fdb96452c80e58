import { once } from 'node:events'
import type { Client } from '../client/client.js'
import { openSource } from './database-url.js'
import { FollowLoop, type LoopParts } from './follow-loop.js'
import { Follower } from './follower.js'
import type { Context } from './mirror.js'
import type { Plan } from './plan.js'
import { type History, refuseForeignIndex } from './prepare-index.js'
import { RowTree } from './row-tree.js'
import { ChangeBuffer } from './source/change-buffer.js'
import type { ChangeSource, Position, Subscription } from './source/change-source.js'
import { HistoryLostError, SetupError } from './source/errors.js'
import { subscriptionOf } from './subscription.js'
import { Checkpoint, FORMAT, type Owner, type SavedState } from './target/checkpoint.js'
import { describeOwner, type Lease, RENEW_EVERY_MS } from './target/lease.js'
import { VersionClock } from './target/version-clock.js'

/** What lasts from one session to the next. */
export interface Run extends Pick<LoopParts, 'waiters' | 'progress' | 'onSaved'> {
  readonly client: Client
  readonly plan: Plan
  readonly lease: Lease
  readonly stopping: AbortSignal
  /** Called when the session has begun to follow the log, or to wait for its turn. */
  readonly onReady: () => void
}

/** How long a stop waits for the last writes and the checkpoint. What is cut off is done again by the next run. */
const STOP_GRACE_MS = 5000

/** One stretch of work on one set of connections. It begins from the checkpoint, and any failure ends it. */
export class Session {
  readonly buffer = new ChangeBuffer()
  private readonly abandon = new AbortController()
  private readonly context: Context
  private isFollowing = false

  constructor(private readonly run: Run) {
    const { client, plan } = run
    this.context = { client, listeners: plan.listeners, clock: new VersionClock(), signal: this.abandon.signal }
  }

  async work(): Promise<void> {
    const { plan, stopping, waiters } = this.run
    waiters.forgetPlaces()
    const source = await openSource(plan.url, plan.listeners.onNotice)
    let closing: Promise<void> | undefined
    const close = (): Promise<void> => {
      this.abandon.abort()
      closing ??= source.close()
      return closing
    }
    let grace: NodeJS.Timeout | undefined
    const onStop = (): void => {
      grace = setTimeout(close, this.isFollowing ? STOP_GRACE_MS : 0)
      this.buffer.wake()
    }
    stopping.addEventListener('abort', onStop)
    try {
      if (!stopping.aborted) await this.takeTurn(source)
    } finally {
      stopping.removeEventListener('abort', onStop)
      clearTimeout(grace)
      await close()
    }
  }

  private async takeTurn(source: ChangeSource): Promise<void> {
    const { client, plan, lease, stopping } = this.run
    const { signal } = this.context
    const names = plan.indices.map(({ name }) => name)
    const checkpoint = await Checkpoint.find(client, names, signal)
    let trees: RowTree[] | undefined = await this.checkedTrees(source, checkpoint.state)
    await lease.awaitVacancy(checkpoint, signal, (holder, hasSaved) => {
      // The wait may outlast a migration.
      trees = undefined
      return this.standBy(source, checkpoint, holder, hasSaved)
    })
    trees ??= await this.checkedTrees(source, checkpoint.state)

    const subscription = subscriptionOf(client, plan, trees, checkpoint.state?.subscription)
    const blank = { format: FORMAT, subscription: subscription.name, version: 0, indices: [] } as const
    await checkpoint.save({ ...blank, ...checkpoint.state, database: source.database, owner: lease.owner })
    lease.hold()
    const renewal = setInterval(() => checkpoint.save({}).catch((error) => this.buffer.fail(error)), RENEW_EVERY_MS)
    try {
      // A transform may never return.
      const abandoned = once(this.abandon.signal, 'abort').then(() => signal?.throwIfAborted())
      await Promise.race([this.follow(source, subscription, trees, checkpoint), abandoned])
    } catch (error) {
      if (!(error instanceof HistoryLostError)) throw error
      await checkpoint.save({ position: 'lost' })
    } finally {
      clearInterval(renewal)
    }
    if (stopping.aborted) await checkpoint.save({ owner: undefined })
  }

  /** Before anything is written to either side. */
  private async checkedTrees(source: ChangeSource, saved: SavedState | undefined): Promise<RowTree[]> {
    const { client, plan } = this.run
    const trees: RowTree[] = []
    for (const index of plan.indices) {
      const tree = await RowTree.describe(source, index.rows)
      trees.push(tree)
      const kept = saved?.indices.find(({ name }) => name === index.name)
      if (!saved || !kept) await refuseForeignIndex(this.context, index, tree)
      else if (saved.database !== source.database || kept.table !== tree.table.name) {
        throw new SetupError({
          fault: `The index "${index.name}" follows ${kept.table} of the ${saved.database}. Choose another index, or end that sync with --remove.`,
        })
      }
    }
    const problems = await source.check(subscriptionOf(client, plan, trees, saved?.subscription), !saved)
    if (problems.length > 0) throw new SetupError(...problems)
    return trees
  }

  /** While another process does the work, `caughtUp` is answered from its checkpoint. */
  private async standBy(source: ChangeSource, checkpoint: Checkpoint, holder: Owner, hasSaved: boolean): Promise<void> {
    const { client, plan, waiters, progress, onReady } = this.run
    const { indices, position } = checkpoint.state as SavedState
    const names = plan.indices.map(({ name }) => name)
    if (indices.length > 0 && String(indices.map(({ name }) => name).sort()) !== String(names.toSorted())) {
      if (!hasSaved) return
      const kept = indices.map(({ name }) => `"${name}"`).join(', ')
      throw new SetupError({
        fault: `The sync of ${kept} is running in ${describeOwner(holder)}. Stop it before you change its tables.`,
      })
    }
    plan.listeners.onNotice(`This sync is held by ${describeOwner(holder)}. Waiting to take over when that ends.`)
    progress.stage = 'waiting'
    plan.listeners.onProgress({ ...progress })
    onReady()
    await waiters.place(() => source.head())
    if (typeof position !== 'object' || indices.some(({ load }) => load)) return
    await waiters.serve(BigInt(position.order), () => Promise.all(names.map((name) => client.index(name).refresh())))
  }

  private async follow(
    source: ChangeSource,
    subscription: Subscription,
    trees: readonly RowTree[],
    checkpoint: Checkpoint,
  ): Promise<void> {
    const { context, buffer } = this
    const { plan, waiters, progress, stopping, onReady, onSaved } = this.run
    const saved = checkpoint.state as SavedState
    const { history, from } = await historyOf(source, subscription, saved)
    if (saved.subscription !== subscription.name) await source.remove(saved.subscription)
    context.clock.passed(saved.version)

    const followers: Follower[] = []
    for (const [place, index] of plan.indices.entries()) {
      const kept = saved.indices.find(({ name }) => name === index.name)
      followers.push(await Follower.open(context, index, trees[place], kept, history))
    }
    for (const { name } of saved.indices.filter((kept) => !plan.indices.some((index) => index.name === kept.name))) {
      plan.listeners.onNotice(`"${name}" was part of this sync, and is no longer kept up to date.`)
    }
    // What is about to be made in the database is on record first, so that a crash cannot orphan it.
    await checkpoint.save({
      subscription: subscription.name,
      position: from && saved.position,
      version: context.clock.latest,
      indices: followers.map(({ state }) => state),
    })
    const feed = await source.follow(subscription, from, buffer)
    this.isFollowing = true
    waiters.forgetPlaces()
    onReady()
    const parts = { context, source, subscription, feed, buffer, followers, checkpoint, waiters, progress, onSaved }
    await new FollowLoop(parts).run(stopping)
  }
}

async function historyOf(
  source: ChangeSource,
  subscription: Subscription,
  saved: SavedState,
): Promise<{ history: History; from?: Position }> {
  if (!saved.position || saved.subscription !== subscription.name) return { history: 'new' }
  if (saved.position === 'lost') return { history: 'lost' }
  const from = { token: saved.position.token, order: BigInt(saved.position.order) }
  if (await source.holds(subscription, from)) return { history: 'whole', from }
  // A temporary slot ends with each session, which is no loss to speak of.
  return { history: subscription.isTemporary ? 'new' : 'lost' }
}
