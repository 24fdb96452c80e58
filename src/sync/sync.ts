import { setTimeout as sleep } from 'node:timers/promises'
import type { Client } from '../client/client.js'
import { LimberError, messageOf, UsageError } from '../protocol/errors.js'
import { type Plan, planOf } from './plan.js'
import { type Run, Session } from './session.js'
import { SetupError } from './source/errors.js'
import type { Sync, SyncOptions } from './sync-types.js'
import { CheckpointTakenError } from './target/checkpoint.js'
import { Lease } from './target/lease.js'
import { Waiters } from './waiters.js'

const FIRST_PAUSE_MS = 100
const LONGEST_PAUSE_MS = 2000
/** A migration may take a table away for a moment. */
const SETUP_PATIENCE_MS = 10_000
const REPEAT_NOTICE_AFTER_MS = 600_000
const INTERRUPTED = 'Interrupted, and trying again: '
const RESUMED = 'Going on from the checkpoint.'

export async function sync(client: Client, url: string, options: SyncOptions): Promise<Sync> {
  const plan = planOf(url, options)
  options.signal?.throwIfAborted()
  const running = new RunningSync(client, plan, options.signal)
  await running.ready
  const { done } = running
  // Whoever listens for neither would not learn that the index has stopped following.
  if (!options.onNotice)
    done.catch((error) => options.signal?.aborted || plan.listeners.onNotice(`The sync has ended: ${messageOf(error)}`))
  return { done, caughtUp: () => running.caughtUp(), stop: () => running.stop() }
}

/** Runs one session after another, until it is stopped or meets a fault that waiting does not mend. */
class RunningSync {
  /** Rejects if the first session cannot begin: that is more often a mistake than an outage. */
  readonly ready: Promise<void>
  readonly done: Promise<void>
  private readonly stopping = new AbortController()
  private readonly run: Run
  private readonly noticedAt = new Map<string, number>()
  private session: Session | undefined
  private hasBegun = false
  private outage: { pause: number; setupFaultSince?: number } | undefined
  private listenerFailure: { readonly error: unknown } | undefined

  constructor(client: Client, plan: Plan, signal: AbortSignal | undefined) {
    let announce: () => void
    const announced = new Promise<void>((resolve) => {
      announce = resolve
    })
    this.run = {
      client,
      plan: { ...plan, listeners: this.guarded(plan.listeners) },
      lease: new Lease(),
      waiters: new Waiters(),
      progress: { stage: 'waiting', loaded: 0, estimatedRows: 0, changes: 0, lag: 0 },
      stopping: this.stopping.signal,
      onReady: () => {
        this.hasBegun = true
        announce()
      },
      onSaved: () => this.endOutage(),
    }
    this.done = this.supervise(signal)
    this.ready = Promise.race([announced, this.done])
  }

  caughtUp(): Promise<void> {
    const waiting = this.run.waiters.add()
    this.session?.buffer.wake()
    return waiting
  }

  async stop(): Promise<void> {
    this.stopping.abort()
    await this.done.catch(() => undefined)
  }

  private async supervise(signal: AbortSignal | undefined): Promise<void> {
    const { stopping, waiters, lease } = this.run
    const stop = (): void => this.stopping.abort()
    signal?.addEventListener('abort', stop)
    try {
      while (!stopping.aborted) {
        this.session = new Session(this.run)
        await this.session.work().catch((error) => this.noteOutage(error))
        await sleep(this.outage?.pause ?? FIRST_PAUSE_MS, undefined, { signal: stopping }).catch(() => undefined)
      }
      if (this.listenerFailure) throw this.listenerFailure.error
      signal?.throwIfAborted()
      waiters.close(new LimberError('The sync was stopped before it had caught up.'))
    } catch (error) {
      waiters.close(error)
      throw error
    } finally {
      signal?.removeEventListener('abort', stop)
      lease.drop()
    }
  }

  /** Throws what is not worth another session. */
  private noteOutage(error: unknown): void {
    const { plan, progress, stopping } = this.run
    if (stopping.aborted) return
    const isTaken = error instanceof CheckpointTakenError
    if (error instanceof UsageError || !(this.hasBegun || isTaken)) throw error
    const now = performance.now()
    const setupFaultSince = error instanceof SetupError ? (this.outage?.setupFaultSince ?? now) : undefined
    if (now - (setupFaultSince ?? now) > SETUP_PATIENCE_MS) throw error
    const pause = Math.min(this.outage ? this.outage.pause * 2 : FIRST_PAUSE_MS, LONGEST_PAUSE_MS)
    this.outage = { pause, setupFaultSince }
    if (!isTaken) plan.listeners.onNotice(INTERRUPTED + messageOf(error))
    progress.stage = 'waiting'
    plan.listeners.onProgress({ ...progress })
  }

  private endOutage(): void {
    if (!this.outage) return
    this.outage = undefined
    const wasNoticed = [...this.noticedAt.keys()].filter((message) => message.startsWith(INTERRUPTED))
    if (wasNoticed.length === 0) return
    for (const message of [...wasNoticed, RESUMED]) this.noticedAt.delete(message)
    this.run.plan.listeners.onNotice(RESUMED)
  }

  /** A listener that throws ends the sync, and is not taken for an outage. Each session would repeat the same notices. */
  private guarded({ onNotice, onProgress, onRejected }: Plan['listeners']): Plan['listeners'] {
    const guard =
      <Value>(listener: (value: Value) => void) =>
      (value: Value): void => {
        try {
          listener(value)
        } catch (error) {
          this.listenerFailure ??= { error }
          this.stopping.abort()
          throw error
        }
      }
    return {
      onRejected: guard(onRejected),
      onNotice: guard((message) => {
        const now = performance.now()
        for (const [old, at] of this.noticedAt) if (now - at > REPEAT_NOTICE_AFTER_MS) this.noticedAt.delete(old)
        if (this.noticedAt.has(message)) return
        this.noticedAt.set(message, now)
        onNotice(message)
      }),
      onProgress: guard(onProgress),
    }
  }
}
