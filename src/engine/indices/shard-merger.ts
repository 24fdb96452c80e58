import { mergeSegments } from '../segment/merge.js'
import {
  type ForcedMerge,
  findForcedMerge,
  findMerge,
  findQuietMerge,
  type MergeRange,
  type SegmentSize,
} from '../segment/merge-policy.js'
import { Segment } from '../segment/segment.js'
import { Snapshot } from '../segment/snapshot.js'
import { MemoryRecords } from '../store/memory-records.js'
import type { IndexStore } from '../store/storage.js'
import { inBackground } from '../tasks/background.js'
import { SerialQueue } from '../tasks/serial-queue.js'
import { runInSlices } from '../tasks/slices.js'
import { giveWay } from '../tasks/turns.js'
import { threadedAssistant } from './assistant-thread.js'
import { type Part, type SegmentList, sizeOf } from './shard-segments.js'

/** A smaller result stays in memory until the next commit, by which time it may well have been merged again. */
const STREAMED_BYTES = 4 << 20
/** After this long with no write, segments are merged further than the tiers ask. */
const QUIET_MS = 3000
/** An index that has not been searched for this long is only being loaded. */
const UNSEARCHED_MS = 30_000

export interface FinishedMerge {
  readonly inputs: readonly Part<Segment>[]
  readonly segment: Segment
  readonly docMaps: readonly Int32Array[]
  /** Whether the segment went straight to the store. */
  readonly stored: boolean
}

/** Runs a shard's merges, one at a time, beside its writes and searches. */
export class ShardMerger {
  private readonly queue = new SerialQueue()
  private readonly stopping = new AbortController()
  private waiting: Promise<void> | undefined
  private quietTimer: NodeJS.Timeout | undefined
  private isQuiet = false
  private waitingWriters = 0
  private searchedAt = -Infinity

  constructor(
    private readonly store: IndexStore,
    private readonly list: SegmentList,
    private readonly install: (merge: FinishedMerge) => Promise<void>,
  ) {}

  /** Merges until the policy is content. */
  catchUp(): Promise<void> {
    this.waiting ??= this.queue.run(() => {
      this.waiting = undefined
      return this.mergeWhile((sizes) =>
        this.isQuiet
          ? (findQuietMerge(sizes) ?? findMerge(sizes))
          : findMerge(sizes, performance.now() - this.searchedAt < UNSEARCHED_MS),
      )
    })
    return this.waiting
  }

  noteSearch(): void {
    this.searchedAt = performance.now()
  }

  /** Call it after writing. The merges that wait for writes to pause begin once it has not been called for a while. */
  postponeQuietMerges(): void {
    if (this.stopping.signal.aborted) return
    this.isQuiet = false
    this.quietTimer?.refresh()
    this.quietTimer ??= setTimeout(() => {
      if (this.waitingWriters > 0) return
      this.isQuiet = true
      inBackground(this.catchUp())
    }, QUIET_MS).unref()
  }

  /** For a writer that is held back. However long it waits, that is no pause in the writing. */
  async withoutQuietMerges(wait: Promise<void> | undefined): Promise<void> {
    this.waitingWriters++
    await wait
    this.waitingWriters--
    this.postponeQuietMerges()
  }

  force(goal: ForcedMerge): Promise<void> {
    // Writes that go on meanwhile keep adding segments, so the goal may never hold. Each step removes one or cleans one.
    let steps = 2 * this.list.segments().length
    return this.queue.run(() => this.mergeWhile((sizes) => (steps-- > 0 ? findForcedMerge(sizes, goal) : undefined)))
  }

  /** Gives up the merge under way. Its inputs are untouched. */
  async stop(): Promise<void> {
    clearTimeout(this.quietTimer)
    this.stopping.abort()
    await this.queue.idle()
  }

  private async mergeWhile(choose: (sizes: SegmentSize[]) => MergeRange | undefined): Promise<void> {
    const { signal } = this.stopping
    try {
      while (!signal.aborted) {
        const segments = this.list.segments()
        const range = choose(segments.map(sizeOf))
        if (!range) return
        await this.install(await this.merge(segments.slice(range.start, range.end)))
      }
    } catch (error) {
      if (error !== signal.reason) throw error
    }
  }

  private async merge(inputs: readonly Part<Segment>[]): Promise<FinishedMerge> {
    const held = new Snapshot(inputs.map(({ table, deletions }) => ({ segment: table, ...deletions.freeze() })))
    try {
      const merging = mergeSegments(held.leaves, threadedAssistant(this.stopping.signal))
      const { data, records, docMaps, idTable } = await runInSlices(merging, this.stopping, giveWay)
      const name = this.list.takeName()
      const stored = data.recordOffsets[data.docCount] >= STREAMED_BYTES
      const bytes = await (stored
        ? this.store.writeSegment(name, data, records)
        : runInSlices(MemoryRecords.join(records)))
      return { inputs, segment: new Segment(name, data, bytes, idTable), docMaps, stored }
    } finally {
      held.release()
    }
  }
}
