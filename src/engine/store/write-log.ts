import { join } from 'node:path'
import { ByteReader } from '../bytes/byte-reader.js'
import { ByteWriter } from '../bytes/byte-writer.js'
import { SerialQueue } from '../tasks/serial-queue.js'
import { fileHeader, HEADER_BYTES, missingFile } from './file-header.js'
import type { FileSystem, OpenFile } from './file-system.js'
import { logFile, logGenerationsAmong } from './folder-layout.js'
import { FRAME_HEADER_BYTES, readLogFile, sealFrame } from './log-frames.js'

/** Entries that wait to be written as one frame. */
interface Batch {
  readonly generation: number
  readonly frame: ByteWriter
  /** Once its writing has begun it takes no more entries, so that a second try writes the same bytes. */
  sealed: boolean
}

interface CurrentFile {
  readonly generation: number
  readonly file: OpenFile
  length: number
}

/**
 * The append-only log of one index, in numbered files. A commit starts a new generation and drops the older ones.
 * Callers that sync while a write is under way share the next write and its fsync.
 */
export class WriteLog {
  private readonly batches: Batch[] = []
  private readonly writes = new SerialQueue()
  private generation = 0
  private current: CurrentFile | undefined
  /** The memory of the last frame written, for the next. A commit lets it go. */
  private spare: ByteWriter | undefined

  constructor(
    private readonly fileSystem: FileSystem,
    private readonly folder: string,
  ) {}

  /** Gives every entry from that generation on, and cuts off a torn tail so that appending can go on. */
  async replay(firstGeneration: number, apply: (entry: Buffer) => void): Promise<void> {
    this.generation = Math.max(firstGeneration, ...(await this.listGenerations()))
    for (let generation = firstGeneration; generation <= this.generation; generation++) {
      const path = this.pathOf(generation)
      const file = await this.fileSystem.open(path, 'update').catch(missingFile(path))
      this.current?.file.close()
      this.current = { generation, file, length: 0 }

      const { payloads, intactLength, isTorn } = await readLogFile(file, path, generation === this.generation)
      this.current.length = intactLength
      if (isTorn) await file.truncate(intactLength)
      // A killed process may have written what it never synced. It is about to be served, so it must not vanish later.
      await file.sync()
      for (const payload of payloads) {
        for (const entries = new ByteReader(payload); !entries.done; ) apply(entries.readSized())
      }
    }
  }

  append(entry: Uint8Array, length: number): void {
    const last = this.batches.at(-1)
    const batch = last && !last.sealed ? last : this.startBatch()
    batch.frame.writeSized(entry, 0, length)
  }

  sync(): Promise<void> {
    const last = this.batches.at(-1)
    if (!last) return Promise.resolve()
    return this.writes.run(async () => {
      while (this.batches.includes(last)) {
        await this.write(this.batches[0])
        this.spare = this.batches.shift()?.frame
      }
    })
  }

  /** Sends later entries to a new file, which the next sync makes. Returns its generation. */
  roll(): number {
    this.generation++
    this.spare = undefined
    this.startBatch()
    return this.generation
  }

  async dropBefore(generation: number): Promise<void> {
    for (const older of await this.listGenerations()) {
      if (older < generation) await this.fileSystem.remove(this.pathOf(older))
    }
  }

  async close(): Promise<void> {
    await this.writes.idle()
    this.current?.file.close()
  }

  private startBatch(): Batch {
    const frame = this.spare ?? new ByteWriter(1024)
    this.spare = undefined
    frame.length = FRAME_HEADER_BYTES
    const batch = { generation: this.generation, frame, sealed: false }
    this.batches.push(batch)
    return batch
  }

  // After a failed fsync the system may have dropped the pages, so a second try writes them again and does not just sync.
  private async write(batch: Batch): Promise<void> {
    batch.sealed = true
    const target = this.current?.generation === batch.generation ? this.current : await this.startFile(batch.generation)
    if (batch.frame.length === FRAME_HEADER_BYTES) return
    const frame = batch.frame.view()
    sealFrame(frame, target.length)
    await target.file.write(frame, target.length)
    await target.file.sync()
    target.length += frame.length
  }

  /** The file gets its name only when its header is durable, so a log without a header is always damage. */
  private async startFile(generation: number): Promise<CurrentFile> {
    const path = this.pathOf(generation)
    const file = await this.fileSystem.open(`${path}.tmp`, 'create')
    try {
      await file.write(fileHeader('log'), 0)
      await file.sync()
      await this.fileSystem.rename(`${path}.tmp`, path)
      await this.fileSystem.syncFolder(this.folder)
    } catch (error) {
      file.close()
      throw error
    }
    this.current?.file.close()
    this.current = { generation, file, length: HEADER_BYTES }
    return this.current
  }

  private async listGenerations(): Promise<number[]> {
    return logGenerationsAmong(await this.fileSystem.list(this.folder))
  }

  private pathOf(generation: number): string {
    return join(this.folder, logFile(generation))
  }
}
