import { getHeapStatistics } from 'node:v8'
import { EngineError } from '../errors.js'
import type { Sliced } from '../tasks/slices.js'

const MB = 2 ** 20
/** What a search may gather on the way to its reply, such as the buckets of its aggregations. */
const MAX_GATHERED_BYTES = Math.min(1024 * MB, getHeapStatistics().heap_size_limit / 3)
/** Some work cannot pause, such as a pattern's walk through one segment's terms. This ends it if nothing else does. */
const MAX_STALL_MS = 30_000
const TICKS_PER_CHECK = 1024

/** Ends work that cannot pause, when the search's `timeout` has passed. The search catches it. */
class Overdue extends Error {}

/**
 * The time and memory of one search. It runs on the application's own thread and heap, so it must not take all of either.
 * The code that spends them lies deep, and finds the budget as `SearchBudget.current`.
 */
export class SearchBudget {
  /** Set only while a step of a search is running. */
  static current: SearchBudget | undefined

  /** Whether some matches were left unseen for lack of time. */
  timedOut = false
  /** One run of a script may cost as much as thousands of ordinary matches. */
  runsScripts = false
  private readonly deadline: number
  private gatheredBytes = 0
  private ticks = 0
  private stalledSince: number | undefined
  private interruptible = false

  constructor(timeoutMs: number | undefined) {
    this.deadline = timeoutMs === undefined || timeoutMs <= 0 ? Infinity : performance.now() + timeoutMs
  }

  /** Makes this the current budget during each step of the work. */
  *govern<Result>(work: Sliced<Result>): Sliced<Result> {
    for (;;) {
      const step = this.step(work)
      if (step.done) return step.value
      yield step.value
    }
  }

  /** Whether this step has done enough of the work that cannot pause to be worth ending. */
  get isStalling(): boolean {
    return this.stalledSince !== undefined
  }

  /** Ask only when there is work left to drop. */
  isOverdue(): boolean {
    this.timedOut ||= this.deadline !== Infinity && performance.now() > this.deadline
    return this.timedOut
  }

  /** For work that leaves nothing half done. Gives `undefined` if the time runs out before it or during it. */
  unlessOverdue<Result>(work: () => Result): Result | undefined {
    if (this.isOverdue()) return undefined
    this.interruptible = true
    try {
      return work()
    } catch (error) {
      if (error instanceof Overdue) return undefined
      throw error
    } finally {
      this.interruptible = false
    }
  }

  /** Call it in a loop that cannot pause. A tick is a fraction of a microsecond's work. */
  tick(count = 1): void {
    this.ticks += count
    if (this.ticks < TICKS_PER_CHECK) return
    this.ticks = 0
    if (this.interruptible && this.isOverdue()) throw new Overdue()
    this.stalledSince ??= performance.now()
    if (performance.now() - this.stalledSince < MAX_STALL_MS) return
    throw circuitBroken(
      `The search kept all other work waiting for ${MAX_STALL_MS / 1000} seconds. Use fewer or simpler patterns and scripts.`,
    )
  }

  /** Call it before the memory is taken. */
  gather(bytes: number): void {
    this.gatheredBytes += bytes
    if (this.gatheredBytes <= MAX_GATHERED_BYTES) return
    throw circuitBroken(
      `The search needs over ${Math.floor(MAX_GATHERED_BYTES / MB)} MB of memory. Narrow the query, nest fewer aggregations, or page with [composite].`,
    )
  }

  private step<Result>(work: Sliced<Result>): ReturnType<Sliced<Result>['next']> {
    SearchBudget.current = this
    this.stalledSince = undefined
    try {
      return work.next()
    } finally {
      SearchBudget.current = undefined
    }
  }
}

/** As from Elasticsearch's circuit breakers. `PERMANENT` says that trying again will not help. */
export function circuitBroken(reason: string): EngineError {
  return new EngineError('circuit_breaking_exception', reason, { status: 429, details: { durability: 'PERMANENT' } })
}
