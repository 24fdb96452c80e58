import { EngineError } from '../errors.js'
import { parseOwnJson } from '../json/parse.js'
import { stringifyJson } from '../json/stringify.js'
import type { JsonObject, Numeric } from '../json/value.js'
import { IdKey } from '../segment/document-table.js'
import type { ForcedMerge } from '../segment/merge-policy.js'
import type { ParsedDocument } from '../segment/parsed-document.js'
import { Snapshot } from '../segment/snapshot.js'
import type { DocumentInput, StoredDocument } from '../segment/stored-record.js'
import type { IndexStore } from '../store/storage.js'
import { inBackground } from '../tasks/background.js'
import { SerialQueue } from '../tasks/serial-queue.js'
import { ShardFiles, type ShardState } from './shard-files.js'
import { type LogEntry, LogEntryWriter, readLogEntry } from './shard-log.js'
import { type FinishedMerge, ShardMerger } from './shard-merger.js'
import { deleteAt, SegmentList } from './shard-segments.js'
import { type DocumentVersion, Tombstones } from './shard-tombstones.js'

/** A commit starts when the log reaches this size. It bounds both the memory of new documents and a recovery's time. */
const COMMIT_BYTES = 16 << 20
/** A quiet index commits too, so that its log is trimmed and its deleted documents give their space back. */
const COMMIT_DELAY_MS = 30_000

/** What a shard needs of its index to replay the log. */
export interface Recovery {
  applyMetadata(metadata: JsonObject): void
  parse(input: DocumentInput): ParsedDocument
}

/**
 * The documents of one index. It applies the writes that it is given; the rules about versions and mappings are the
 * index's. A write is visible to `get` at once, durable after `sync`, and searchable after `refresh`.
 */
export class Shard {
  readonly tombstones = new Tombstones()
  /** Since the shard was opened. */
  readonly operations = { puts: 0, deletes: 0 }
  private readonly list = new SegmentList()
  private readonly files: ShardFiles
  private readonly merger: ShardMerger
  /** Sealing and installing a merge both change the list of segments, and take turns here. */
  private readonly listChanges = new SerialQueue()
  private readonly commits = new SerialQueue()
  private readonly key = new IdKey()
  private readonly entry = new LogEntryWriter()

  private searchable = new Snapshot([])
  private metadata = '{}'
  private nextSeqNo = 0
  private refreshedSeqNo = 0
  private uncommittedBytes = 0
  private hasUncommittedChanges = false
  private backgroundCommit: Promise<void> | undefined
  private commitTimer: NodeJS.Timeout | undefined
  private closed = false
  /** Set while the log cannot be written. New writes are then refused, so that they do not pile up in memory. */
  private logFailure: Error | undefined

  private constructor(private readonly store: IndexStore) {
    this.files = new ShardFiles(store, this.list)
    this.merger = new ShardMerger(store, this.list, (merge) => this.install(merge))
  }

  /** The index is durable when this resolves. */
  static async create(store: IndexStore, metadata: JsonObject): Promise<Shard> {
    const shard = new Shard(store)
    shard.metadata = stringifyJson(metadata)
    shard.hasUncommittedChanges = true
    await shard.flush()
    return shard
  }

  /** Loads the last commit, and replays the log on top of it. */
  static async open(store: IndexStore, recovery: Recovery): Promise<Shard> {
    const shard = new Shard(store)
    try {
      await shard.files.load((state) => {
        shard.nextSeqNo = state.nextSeqNo
        shard.list.nextName = state.nextSegmentName
        shard.replay({ kind: 'metadata', json: state.metadata }, recovery)
      })
      await store.replayLog((entry) => {
        shard.replay(readLogEntry(entry), recovery)
        shard.noteChange(entry.length)
      })
      await shard.refresh()
      shard.merger.postponeQuietMerges()
      return shard
    } catch (error) {
      await shard.stop()
      await shard.release()
      throw error
    }
  }

  get hasUnrefreshedWrites(): boolean {
    return this.refreshedSeqNo < this.nextSeqNo
  }

  /** The index's name, settings and mapping. They go through the log, so a replay parses each document as it first was. */
  saveMetadata(metadata: JsonObject): void {
    this.checkWritable()
    this.metadata = stringifyJson(metadata)
    this.entry.metadata(this.metadata)
    this.logEntry()
  }

  /** The version of a document that exists or was lately deleted. */
  current(id: string): DocumentVersion | undefined {
    const document = this.get(id, true)
    return document ? { version: document.version, seqNo: document.seqNo, deleted: false } : this.tombstones.get(id)
  }

  /** Without `realtime`, the document as searches see it. */
  get(id: string, realtime: boolean): StoredDocument | undefined {
    this.checkOpen()
    const key = this.key.set(id)
    if (realtime) {
      const location = this.list.locate(key)
      return location?.part.table.document(location.doc)
    }
    const found = this.searchable.find(key)
    return found?.leaf.segment.document(found.doc)
  }

  /** Adds or replaces a document, and returns its sequence number. */
  put(input: DocumentInput, parsed: ParsedDocument, version: Numeric): number {
    this.checkWritable()
    const seqNo = this.nextSeqNo
    this.encodeAndBuffer(input, parsed, seqNo, version)
    this.logEntry()
    this.operations.puts++
    return seqNo
  }

  /** Returns the deletion's sequence number. The document need not exist. */
  delete(id: string, version: Numeric): number {
    this.checkWritable()
    const seqNo = this.nextSeqNo
    this.applyDelete(id, seqNo, version)
    this.entry.delete(this.key.set(id), seqNo, version)
    this.logEntry()
    this.operations.deletes++
    return seqNo
  }

  /** Resolves when all writes so far are durable. It also holds writers back while commits cannot keep up. */
  async sync(): Promise<void> {
    this.merger.postponeQuietMerges()
    const durable = this.syncLog()
    if (this.uncommittedBytes < COMMIT_BYTES) return durable
    const behind = this.backgroundCommit
    this.commitInBackground()
    await durable
    await this.merger.withoutQuietMerges(behind)
  }

  /** Call it before writing. If the log has failed, it tries the disk again. It never rejects. */
  retryFailedLog(): Promise<void> | undefined {
    return this.logFailure && this.syncLog().catch(() => undefined)
  }

  refresh(): Promise<void> {
    return this.listChanges.run(async () => {
      if (this.closed) return
      await this.publish()
      inBackground(this.merger.catchUp())
    })
  }

  /** What searches see. Release it when done. */
  acquire(): Snapshot {
    this.checkOpen()
    return this.searchable.retain()
  }

  /** Merges matter more in a shard that is being searched. */
  noteSearch(): void {
    this.merger.noteSearch()
  }

  /** `undefined` for a shard in memory. */
  storedBytes(): Promise<number | undefined> {
    return this.store.size()
  }

  /** Commits: writes the new segments, and trims the log. It does not make anything searchable. */
  flush(): Promise<void> {
    return this.commits.run(() => (this.closed ? undefined : this.commit()))
  }

  async forceMerge(goal: ForcedMerge): Promise<void> {
    await this.flush()
    await this.merger.force(goal)
    await this.flush()
  }

  /** Commits first, so that the next open has no log to replay. */
  async close(): Promise<void> {
    if (this.closed) return
    try {
      await this.stop()
      await this.commit()
    } finally {
      await this.release()
    }
  }

  async destroy(): Promise<void> {
    if (!this.closed) {
      await this.stop()
      await this.release()
    }
    await this.store.destroy()
  }

  /** The record is encoded once, as part of its log entry, and the buffer copies it from there. */
  private encodeAndBuffer(input: DocumentInput, parsed: ParsedDocument, seqNo: number, version: Numeric): void {
    const { entry } = this
    entry.put(this.key.set(input.id), input, seqNo, version, parsed.ignored)
    const replaced = this.list.locate(this.key)
    this.list.buffer.add(this.key, entry.output.bytes, entry.recordStart, entry.output.length, parsed)
    if (replaced) deleteAt(replaced)
    this.nextSeqNo = seqNo + 1
  }

  private applyDelete(id: string, seqNo: number, version: Numeric): void {
    const deleted = this.list.locate(this.key.set(id))
    if (deleted) deleteAt(deleted)
    this.tombstones.add(id, seqNo, version)
    this.nextSeqNo = seqNo + 1
  }

  private replay(entry: LogEntry, recovery: Recovery): void {
    if (entry.kind === 'metadata') {
      this.metadata = entry.json
      recovery.applyMetadata(parseOwnJson(entry.json, 'value') as JsonObject)
    } else if (entry.kind === 'delete') {
      this.applyDelete(entry.id, entry.seqNo, entry.version)
    } else {
      const { id, routing, source, seqNo, version } = entry.document
      const input = { id, routing, bytes: source, start: 0, end: source.length }
      this.encodeAndBuffer(input, recovery.parse(input), seqNo, version)
    }
  }

  private async syncLog(): Promise<void> {
    try {
      await this.store.sync()
      this.logFailure = undefined
    } catch (error) {
      this.logFailure = error as Error
      throw error
    }
  }

  /** Queues the entry that was encoded last. */
  private logEntry(): void {
    const { bytes, length } = this.entry.output
    this.store.append(bytes, length)
    this.noteChange(length)
  }

  private noteChange(bytes: number): void {
    this.uncommittedBytes += bytes
    this.hasUncommittedChanges = true
    if (!this.closed) this.commitTimer ??= setTimeout(() => this.commitInBackground(), COMMIT_DELAY_MS).unref()
  }

  /** Runs in `listChanges`. */
  private async publish(): Promise<void> {
    const seqNo = this.nextSeqNo
    const segments = await this.list.seal()
    const { leaves } = this.searchable
    const unchanged =
      segments.length === leaves.length &&
      segments.every(
        ({ segment, deleted }, place) => segment === leaves[place].segment && deleted === leaves[place].deleted,
      )
    this.refreshedSeqNo = seqNo
    // An unchanged snapshot is kept for the sake of what has been derived from it.
    if (unchanged) return
    const replaced = this.searchable
    this.searchable = new Snapshot(segments)
    replaced.release()
  }

  private install({ inputs, segment, docMaps, stored }: FinishedMerge): Promise<void> {
    return this.listChanges.run(async () => {
      if (stored) this.files.adopt(segment)
      this.list.replace(inputs, segment, docMaps)
      this.noteChange(0)
      // Otherwise searches move to the merged segment at the next refresh, so that no write shows before its time.
      if (!this.hasUnrefreshedWrites) await this.publish()
      if (stored) this.commitInBackground()
    })
  }

  private commitInBackground(): void {
    const commit = inBackground(this.flush()).then(() => {
      if (this.backgroundCommit === commit) this.backgroundCommit = undefined
    })
    this.backgroundCommit = commit
  }

  private async commit(): Promise<void> {
    if (!this.hasUncommittedChanges) return
    try {
      const { snapshot, state, logMark } = await this.listChanges.run(() => this.cutCommit())
      await this.files.commit(snapshot, state, logMark).finally(() => snapshot.release())
    } catch (error) {
      this.noteChange(0)
      throw error
    }
    inBackground(this.merger.catchUp())
  }

  /** Runs in `listChanges`. Nothing can be written between marking the log and sealing, so both divide the writes alike. */
  private async cutCommit(): Promise<{ snapshot: Snapshot; state: ShardState; logMark: number }> {
    clearTimeout(this.commitTimer)
    this.commitTimer = undefined
    this.uncommittedBytes = 0
    this.hasUncommittedChanges = false
    const { metadata, nextSeqNo } = this
    const logMark = this.store.markLog()
    const snapshot = new Snapshot(await this.list.seal())
    return { snapshot, state: { metadata, nextSeqNo, nextSegmentName: this.list.nextName }, logMark }
  }

  /** Refuses further calls, and waits for the work under way. */
  private async stop(): Promise<void> {
    this.closed = true
    clearTimeout(this.commitTimer)
    await this.merger.stop()
    await this.commits.idle()
    await this.listChanges.idle()
  }

  private async release(): Promise<void> {
    this.searchable.release()
    this.list.close()
    await this.store.close()
  }

  private checkWritable(): void {
    this.checkOpen()
    if (this.logFailure) throw this.logFailure
  }

  private checkOpen(): void {
    if (this.closed)
      throw new EngineError('already_closed_exception', 'The index was closed or deleted', { status: 503 })
  }
}
