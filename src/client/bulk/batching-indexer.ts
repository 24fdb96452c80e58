import { isError } from '../../protocol/built-ins.js'
import { LimberError, messageOf, UsageError } from '../../protocol/errors.js'
import { isRecord } from '../../protocol/json.js'
import type { BulkItemResult } from '../../protocol/replies.js'
import type { IndexContext } from '../index-context.js'
import { BulkError } from './bulk-error.js'
import { BulkItem, ItemWriter, type Operation } from './bulk-item.js'
import { BulkQueue } from './bulk-queue.js'
import { BulkSender } from './bulk-sender.js'
import type {
  BulkFailure,
  BulkIndexer,
  BulkIndexerOptions,
  BulkOperation,
  BulkOptions,
  BulkStats,
} from './bulk-types.js'
import { Callbacks } from './callbacks.js'

type Source<Document> = Iterable<Document> | AsyncIterable<Document>

const LONGEST_RUN_MS = 4
const CLOCK_EVERY = 64

const afterThisTurn: (resume: (value?: unknown) => void) => unknown = globalThis.setImmediate ?? setTimeout

/** A caller of `flush`, which waits for the items accepted before it. */
interface Flush {
  readonly before: number
  remaining: number
  readonly done: () => void
}

/** Decides when batches go and when the producer waits, and keeps the books. */
export class BatchingIndexer<Document, Changes = unknown> implements BulkIndexer<Document, Changes> {
  private readonly queue = new BulkQueue()
  private readonly sender: BulkSender
  private readonly flushBytes: number
  private readonly flushInterval: number
  private readonly concurrency: number
  private readonly started = performance.now()
  private readonly counts = { total: 0, succeeded: 0, failed: 0 }
  private readonly ready: Promise<void>
  private writer: ItemWriter | undefined

  private workers = 0
  /** What is ready should go now, though it would not fill a request. */
  private due = false
  private timer: ReturnType<typeof setTimeout> | undefined
  private flushes: Flush[] = []
  private room: { readonly promise: Promise<void>; readonly open: () => void } | undefined
  private readonly callbacks = new Callbacks((reason) => this.stop(reason))
  private unreported: BulkFailure<Document>[] = []
  private broken: { readonly reason: unknown } | undefined
  private closing: Promise<BulkStats> | undefined

  constructor(
    private readonly index: IndexContext,
    private readonly options: BulkIndexerOptions<Document>,
  ) {
    this.flushBytes = positive('flushBytes', options.flushBytes ?? 1_000_000)
    this.flushInterval = positive('flushInterval', options.flushInterval ?? 1000)
    this.concurrency = positive('concurrency', options.concurrency ?? 4)
    this.sender = new BulkSender(index, options as BulkIndexerOptions<never>, {
      succeed: (item, result) => this.succeed(item, result),
      fail: (item, error) => this.fail(item, error),
    })
    this.ready = index.encoder().then((encode) => {
      this.writer = new ItemWriter(index.requester.json, encode)
    })
  }

  get stats(): BulkStats {
    const { total, succeeded, failed } = this.counts
    const milliseconds = performance.now() - this.started
    return { total, succeeded, failed, pending: total - succeeded - failed, ...this.sender.counts, milliseconds }
  }

  async add(operation: BulkOperation<Document, Changes>): Promise<void> {
    if (this.closing) throw new UsageError('This bulk indexer is closed.')
    if (!isRecord(operation) || !('document' in operation || 'action' in operation)) {
      throw new UsageError('add takes an operation, such as { id, document }, and not a document itself.')
    }
    // Always, so that a call cannot overtake an earlier one that is still waiting here.
    await this.ready
    this.throwIfStopped()
    this.accept(operation.document, () => operation as Operation)
    if (this.isFull()) await this.waitForRoom()
  }

  async flush(): Promise<BulkStats> {
    await this.drain()
    return this.report()
  }

  close(): Promise<BulkStats> {
    this.closing ??= this.flush()
    return this.closing
  }

  /** Adds a whole source and closes. An array is read with no `await` between its documents. */
  async consume(source: Source<Document>, { action = 'index', routing }: BulkOptions<Document>): Promise<BulkStats> {
    const operationFor = (document: unknown): Operation => {
      const chosen = typeof action === 'function' ? action(document as Document) : action
      const doc_as_upsert = chosen === 'update' || undefined
      return { action: chosen, document, routing: routing?.(document as Document), doc_as_upsert } as Operation
    }
    let resumedAt = performance.now()
    const take = (document: unknown): boolean => {
      this.throwIfStopped()
      const { workers } = this
      this.accept(document, operationFor)
      const hasRunLong = this.counts.total % CLOCK_EVERY === 0 && performance.now() - resumedAt > LONGEST_RUN_MS
      return this.workers > workers || hasRunLong || this.isFull()
    }
    let abandoned = false
    const resume = async (): Promise<boolean> => {
      if (this.isFull()) await this.waitForRoom()
      // The application gets its turn, and a request that has just begun travels while the next one is written.
      await new Promise(afterThisTurn)
      resumedAt = performance.now()
      await this.callbacks.settled()
      // With no one to tell, going on would gather the whole source in memory as failures.
      abandoned = this.sender.gaveUp && !this.options.onFailure
      return !abandoned
    }
    await this.ready
    try {
      if (Symbol.asyncIterator in source) {
        for await (const document of source) if (take(document) && !(await resume())) break
      } else {
        for (const document of source) if (take(document) && !(await resume())) break
      }
    } catch (reason) {
      this.stop(reason)
    }
    await this.drain()
    return this.report(abandoned ? ' The server was given up on, and the rest of the source was not read.' : '')
  }

  private accept(document: unknown, operationFor: (document: unknown) => Operation): void {
    const place = this.counts.total++
    let item: BulkItem | undefined
    try {
      const operation = operationFor(document)
      item = new BulkItem(place, operation.action ?? 'index', document)
      const { id: idOf } = this.options
      const given = operation.id !== undefined
      const id = given || document === undefined ? operation.id : idOf?.(document as Document)
      this.writer?.write(item, operation, id, !given && !idOf)
    } catch (error) {
      this.reportFailure(item ?? new BulkItem(place, 'index', document), error)
      this.ended(place)
      return
    }
    this.queue.push(item)
    this.pump()
  }

  private pump(): void {
    const { queue } = this
    const batchBytes = Math.min(this.flushBytes, this.sender.maxBytes)
    while (queue.hasReady && this.workers < this.concurrency) {
      const urgent = this.due || this.flushes.length > 0 || (this.room !== undefined && this.workers === 0)
      if (!urgent && queue.readyBytes < batchBytes) break
      void this.work(queue.take(batchBytes))
    }
    if (!queue.hasReady) {
      this.due = false
      clearTimeout(this.timer)
      this.timer = undefined
    } else if (this.timer === undefined && this.flushInterval < 2 ** 31) {
      this.timer = setTimeout(() => {
        this.due = true
        this.pump()
      }, this.flushInterval)
    }
  }

  private async work(batch: readonly BulkItem[]): Promise<void> {
    this.workers++
    await this.sender.deliver(batch)
    this.callbacks.run(this.options.onProgress, this.stats)
    this.workers--
    this.openRoomIfFree()
    this.pump()
  }

  private succeed(item: BulkItem, result: BulkItemResult | undefined): void {
    this.counts.succeeded++
    if (result) {
      const { action, id = '', document } = item
      this.callbacks.run(this.options.onSuccess, { action, id, document: document as Document, result })
    }
    this.release(item)
  }

  private fail(item: BulkItem, error: unknown): void {
    this.reportFailure(item, error)
    this.release(item)
  }

  private reportFailure({ action, id, document, uncertain }: BulkItem, cause: unknown): void {
    this.counts.failed++
    const error = isError(cause) ? cause : new LimberError(messageOf(cause), { cause })
    const failure = { action, id, document: document as Document, error, uncertain }
    if (this.options.onFailure) this.callbacks.run(this.options.onFailure, failure)
    else this.unreported.push(failure)
  }

  private release(item: BulkItem): void {
    if (this.queue.end(item)) this.due = true
    this.ended(item.place)
  }

  private ended(place: number): void {
    for (const flush of this.flushes) {
      if (place >= flush.before || --flush.remaining > 0) continue
      this.flushes = this.flushes.filter((other) => other !== flush)
      flush.done()
    }
  }

  /** One request's worth fills while the workers send theirs. */
  private isFull(): boolean {
    return this.queue.heldBytes >= this.flushBytes * (this.concurrency + 1)
  }

  private waitForRoom(): Promise<void> {
    if (this.room) return this.room.promise
    let open = (): void => undefined
    const promise = new Promise<void>((resolve) => {
      open = resolve
    })
    this.room = { promise, open }
    this.pump()
    return promise
  }

  private openRoomIfFree(): void {
    if (this.isFull()) return
    this.room?.open()
    this.room = undefined
  }

  private async drain(): Promise<void> {
    await this.ready
    const { total: before, pending: remaining } = this.stats
    if (remaining > 0) {
      await new Promise<void>((done) => {
        this.flushes.push({ before, remaining, done })
        this.pump()
      })
    }
    await this.callbacks.settled()
  }

  private async report(note = ''): Promise<BulkStats> {
    const { requester, path } = this.index
    const { refresh, signal } = this.options
    const failures = this.unreported
    this.unreported = []
    if (refresh === true && this.counts.succeeded > 0 && !signal?.aborted) {
      const refreshing = requester.call(
        { method: 'POST', path: `${path}/_refresh`, endpoint: 'indices.refresh' },
        { signal },
      )
      // Which writes failed matters more than that the rest are not searchable yet.
      await (failures.length > 0 || this.broken ? refreshing.catch(() => undefined) : refreshing)
    }
    await this.callbacks.settled()
    signal?.throwIfAborted()
    if (failures.length > 0) {
      const stopped = this.broken ? ` It stopped early: ${messageOf(this.broken.reason)}` : note
      throw new BulkError(failures, this.stats, stopped)
    }
    this.throwIfStopped()
    return this.stats
  }

  private stop(reason: unknown): void {
    this.broken ??= { reason }
  }

  private throwIfStopped(): void {
    if (this.broken) throw this.broken.reason
    this.options.signal?.throwIfAborted()
  }
}

function positive(name: string, value: number): number {
  if (!(value > 0)) throw new UsageError(`${name} must be a number above 0.`)
  return value
}
