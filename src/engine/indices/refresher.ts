import { inBackground } from '../tasks/background.js'
import type { IndexSettings } from './settings.js'

/** The longest delay that a timer takes. */
export const MAX_TIMER_MS = 2 ** 31 - 1

interface Refreshable {
  readonly hasUnrefreshedWrites: boolean
  refresh(): Promise<void>
}

/**
 * Decides when an index's writes become searchable. Its timer is set only while there are writes to show, and keeps
 * the process alive only while a request waits for it.
 */
export class Refresher {
  private intervalMs = -1
  private isIntervalDefault = true
  private idleAfterMs = 0
  private maxWaiters = 0

  private timer: NodeJS.Timeout | undefined
  private lastSearchAt = performance.now()
  /** Set when a refresh was skipped because nobody was searching. The next search pays for it. */
  private overdue = false
  private readonly waiters = new Set<() => void>()
  private stopped = false

  constructor(private readonly shard: Refreshable) {}

  configure(settings: IndexSettings): void {
    this.intervalMs = settings.millis('index.refresh_interval')
    this.isIntervalDefault = !settings.values.has('index.refresh_interval')
    this.idleAfterMs = settings.millis('index.search.idle.after')
    this.maxWaiters = Number(settings.get('index.max_refresh_listeners'))
    this.clearTimer()
    if (this.overdue) inBackground(this.refresh())
    else this.schedule()
  }

  /** Call it after writing. */
  schedule(): void {
    if (this.stopped || !this.shard.hasUnrefreshedWrites) return
    const isPeriodic = this.intervalMs > 0 && !this.overdue
    const isAwaited = this.waiters.size > 0
    if (!isPeriodic && !isAwaited) return
    this.timer ??= setTimeout(() => this.tick(), isPeriodic ? Math.min(this.intervalMs, MAX_TIMER_MS) : MAX_TIMER_MS)
    if (isAwaited) this.timer.ref()
    else this.timer.unref()
  }

  /** Notes a search. The search must wait for the promise, if there is one. */
  beforeSearch(): Promise<void> | undefined {
    this.lastSearchAt = performance.now()
    return this.overdue ? this.refresh() : undefined
  }

  async refresh(): Promise<void> {
    const served = [...this.waiters]
    this.clearTimer()
    try {
      await this.shard.refresh()
      this.overdue = false
      for (const release of this.shard.hasUnrefreshedWrites ? served : [...this.waiters]) release()
    } finally {
      this.schedule()
    }
  }

  /** Resolves when the writes so far are searchable, or when the caller has gone. */
  whenVisible(signal: AbortSignal | undefined): Promise<void> {
    if (!this.shard.hasUnrefreshedWrites || signal?.aborted) return Promise.resolve()
    // Nobody chose the default interval, so nobody is served by waiting it out.
    if (this.isIntervalDefault || this.stopped || this.waiters.size >= this.maxWaiters) return this.refresh()
    return new Promise((resolve) => {
      const release = () => {
        signal?.removeEventListener('abort', release)
        this.waiters.delete(release)
        if (this.waiters.size === 0) this.timer?.unref()
        resolve()
      }
      signal?.addEventListener('abort', release)
      this.waiters.add(release)
      this.schedule()
    })
  }

  /** Ends the timer and all waiting, for good. */
  stop(): void {
    this.stopped = true
    this.clearTimer()
    for (const release of [...this.waiters]) release()
  }

  private tick(): void {
    this.timer = undefined
    const isIdle = this.isIntervalDefault && performance.now() - this.lastSearchAt >= this.idleAfterMs
    if (isIdle && this.waiters.size === 0) this.overdue = true
    else inBackground(this.refresh())
  }

  private clearTimer(): void {
    clearTimeout(this.timer)
    this.timer = undefined
  }
}
