import { setImmediate } from 'node:timers/promises'
import { EngineError } from '../errors.js'
import { jsonFloat } from '../json/java-number.js'
import type { Json, JsonObject, Numeric } from '../json/value.js'
import { parseSearchRequest } from '../search/request.js'
import { Scroll } from '../search/scroll.js'
import type { SearchOptions } from '../search/search.js'
import type { SearchTarget } from '../search/target.js'
import { applyWrite, targetOf } from './apply-write.js'
import type { Catalogue } from './catalogue.js'
import type { Index } from './index.js'
import { validateWrite, type Write } from './write.js'

const SCROLL_KEEP_ALIVE_MS = 3_600_000

/** A document that the query found, as it was when the job began. */
export interface Found {
  readonly _index: string
  readonly _id: string
  readonly _version: Numeric
  readonly _seq_no: number
  readonly _routing: string | undefined
  readonly _source: Json | undefined
}

/** Delete by query, update by query or reindex: a walk through a query's hits that writes something for each. */
export interface Job {
  readonly targets: readonly SearchTarget[]
  /** The body of the search. */
  readonly search: JsonObject
  readonly batchSize: number
  readonly maxDocs: number
  readonly proceedsOnConflicts: boolean
  readonly refresh: boolean
  /** The counts that its reply has. */
  readonly counts: readonly ('created' | 'updated' | 'deleted')[]
  /** `undefined` leaves the document alone. */
  writeFor(found: Found): Write | undefined
}

/** Stops after the first batch that has a failure. What was written before it stays. */
export async function runJob(
  job: Job,
  catalogue: Catalogue,
  options: SearchOptions,
): Promise<{ status: number; reply: JsonObject }> {
  const startedAt = performance.now()
  const size = Math.min(job.batchSize, job.maxDocs)
  const request = parseSearchRequest({
    sort: '_doc',
    ...job.search,
    size,
    track_total_hits: true,
    version: true,
    seq_no_primary_term: true,
  })
  const id = await catalogue.scrolls.hold(job.targets, SCROLL_KEEP_ALIVE_MS, new Scroll(request))
  const progress = new Progress(job, catalogue)
  try {
    while (!progress.isOver) {
      const { targets, state: scroll } = catalogue.scrolls.use(id, undefined)
      const { hits } = await scroll.nextPage(targets, { ...options, totalAsInteger: true, allowPartialResults: false })
      await progress.take(hits as unknown as Page)
      await setImmediate()
    }
  } finally {
    catalogue.scrolls.release(id)
    await progress.settle(job.refresh)
  }
  const status = Math.max(200, ...progress.failures.map((failure) => Number(failure.status)))
  return { status, reply: { took: Math.round(performance.now() - startedAt), ...progress.describe() } }
}

interface Page {
  readonly total: number
  readonly hits: readonly Found[]
}

class Progress {
  readonly failures: JsonObject[] = []
  isOver = false
  private readonly written = new Set<Index>()
  private readonly results = { created: 0, updated: 0, deleted: 0, not_found: 0, noop: 0 }
  private total = 0
  private done = 0
  private batches = 0
  private conflicts = 0

  constructor(
    private readonly job: Job,
    private readonly catalogue: Catalogue,
  ) {}

  async take({ total, hits }: Page): Promise<void> {
    const { maxDocs } = this.job
    this.total = Math.min(total, maxDocs)
    if (hits.length > 0) this.batches++
    for (let start = 0; start < hits.length && this.done < maxDocs; ) {
      const taken = hits.slice(start, start + maxDocs - this.done)
      start += taken.length
      await this.writeAll(taken)
    }
    await this.settle(false)
    this.isOver = hits.length === 0 || this.done >= maxDocs || this.failures.length > 0
  }

  async settle(refresh: boolean): Promise<void> {
    for (const index of this.written) if (!index.gone) await index.settle(refresh ? 'true' : 'false', undefined)
  }

  describe(): JsonObject {
    return {
      timed_out: false,
      total: this.total,
      ...Object.fromEntries(this.job.counts.map((name) => [name, this.results[name]])),
      batches: this.batches,
      version_conflicts: this.conflicts,
      noops: this.results.noop,
      retries: { bulk: 0, search: 0 },
      throttled_millis: 0,
      requests_per_second: jsonFloat(-1),
      throttled_until_millis: 0,
      failures: this.failures,
    }
  }

  /** As one bulk: a script's error stops it before any write, and a deletion may go to an index that a later write makes. */
  private async writeAll(hits: readonly Found[]): Promise<void> {
    const writes = hits.flatMap((found) => this.job.writeFor(found) ?? [])
    const created = new Set(writes.filter((write) => write.createsIndex).map((write) => write.indexName))
    this.results.noop += hits.length - writes.length
    for (const write of writes) await this.perform(write, created.has(write.indexName))
  }

  private async perform(write: Write, createsIndex: boolean): Promise<void> {
    try {
      validateWrite(write)
      await this.catalogue.prepareWrite(write.indexName, createsIndex)
      const index = targetOf(write, this.catalogue)
      this.written.add(index)
      const { result } = applyWrite(index, write)
      this.results[result === 'not_found' ? 'deleted' : result]++
      this.done++
    } catch (error) {
      if (!(error instanceof EngineError)) throw error
      if (error.status === 409) this.conflicts++
      if (error.status === 409 && this.job.proceedsOnConflicts) return
      this.failures.push({ index: write.indexName, id: write.id, cause: error.describe(), status: error.status })
    }
  }
}
