import { dirname, join } from 'node:path'
import { EngineError } from '../errors.js'
import type { ArrayTree } from './array-tree.js'
import { damagedFile } from './file-header.js'
import type { FileSystem } from './file-system.js'
import type { Commit, IndexStore, RecordBytes, RecordChunks, StoredSegment } from './storage.js'
import { openTreeFile, replaceTreeFile, writeTreeFile } from './tree-file.js'
import { WriteLog } from './write-log.js'

/**
 * An empty file of this name lies beside an index's folder while that is being made or removed. A folder found with
 * one is a leftover. A folder found without a manifest is damage, and is never cleared away.
 */
export const UNFINISHED_SUFFIX = '.unfinished'

type StoredCommit = Pick<Commit, keyof Commit>

/** One index in a folder of its own: `manifest`, `N.log` and `N.segment`. */
export class DiskIndexStore implements IndexStore {
  private readonly log: WriteLog
  private logMark = 0
  private unfinished = false

  constructor(
    private readonly fileSystem: FileSystem,
    private readonly folder: string,
    readonly uuid: string,
  ) {
    this.log = new WriteLog(fileSystem, folder)
  }

  static async create(fileSystem: FileSystem, folder: string, uuid: string): Promise<DiskIndexStore> {
    const store = new DiskIndexStore(fileSystem, folder, uuid)
    await store.writing(async () => {
      await store.markUnfinished()
      await fileSystem.makeFolder(folder)
    })
    return store
  }

  async readManifest(): Promise<ArrayTree> {
    const { arrays, records } = await this.openFile('manifest', 'manifest')
    records.close()
    const commit = arrays as StoredCommit
    this.logMark = commit.logMark
    await this.removeLeftovers(commit)
    return commit.manifest
  }

  replayLog(apply: (entry: Buffer) => void): Promise<void> {
    return this.log.replay(this.logMark, apply)
  }

  openSegment(name: string): Promise<StoredSegment> {
    return this.openFile(segmentFile(name), 'segment')
  }

  append(entry: Uint8Array, length: number): void {
    this.log.append(entry, length)
  }

  sync(): Promise<void> {
    return this.writing(() => this.log.sync())
  }

  markLog(): number {
    return this.log.roll()
  }

  writeSegment(name: string, arrays: ArrayTree, { chunks }: RecordChunks): Promise<RecordBytes> {
    const path = join(this.folder, segmentFile(name))
    return this.writing(() => writeTreeFile(this.fileSystem, path, 'segment', arrays, chunks))
  }

  commit(commit: StoredCommit): Promise<void> {
    const { fileSystem, folder } = this
    const path = join(folder, 'manifest')
    return this.writing(async () => {
      // All that the manifest names must be durable before it is: the marked log file, and the segments' names.
      await this.log.sync()
      await fileSystem.syncFolder(folder)
      await replaceTreeFile(fileSystem, path, 'manifest', commit)
      if (this.unfinished) await this.clearUnfinished()
      await this.log.dropBefore(commit.logMark)
    })
  }

  removeSegment(name: string): Promise<void> {
    return this.writing(() => this.fileSystem.remove(join(this.folder, segmentFile(name))))
  }

  async size(): Promise<number> {
    const names = await this.fileSystem.list(this.folder)
    const sizes = await Promise.all(names.map((name) => this.fileSystem.sizeOf(join(this.folder, name))))
    return sizes.reduce((sum, size) => sum + size, 0)
  }

  close(): Promise<void> {
    return this.log.close()
  }

  async destroy(): Promise<void> {
    await this.close()
    await this.writing(async () => {
      await this.markUnfinished()
      await this.fileSystem.remove(this.folder)
      await this.fileSystem.syncFolder(dirname(this.folder))
      await this.clearUnfinished()
    })
  }

  private async markUnfinished(): Promise<void> {
    const mark = await this.fileSystem.open(this.folder + UNFINISHED_SUFFIX, 'create')
    mark.close()
    await this.fileSystem.syncFolder(dirname(this.folder))
    this.unfinished = true
  }

  private async clearUnfinished(): Promise<void> {
    await this.fileSystem.remove(this.folder + UNFINISHED_SUFFIX)
    await this.fileSystem.syncFolder(dirname(this.folder))
    this.unfinished = false
  }

  private async openFile(name: string, kind: 'manifest' | 'segment'): Promise<StoredSegment> {
    const path = join(this.folder, name)
    try {
      return await openTreeFile(this.fileSystem, path, kind)
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === 'ENOENT' ? damagedFile(path, 'it is missing') : error
    }
  }

  /** Removes what a crash left: files that were being written, and those that the last commit replaced. */
  private async removeLeftovers({ segments, logMark }: StoredCommit): Promise<void> {
    // The manifest just read may have been renamed into place and never synced. The older one needs these files.
    await this.fileSystem.syncFolder(this.folder)
    const listed = new Set(segments.map(segmentFile))
    for (const name of await this.fileSystem.list(this.folder)) {
      const leftover = name.endsWith('.tmp') || (name.endsWith('.segment') && !listed.has(name))
      if (leftover) await this.fileSystem.remove(join(this.folder, name))
    }
    await this.log.dropBefore(logMark)
  }

  /** Turns the system's errors into one that says where the write went and what to do. */
  private async writing<Result>(write: () => Promise<Result>): Promise<Result> {
    try {
      return await write()
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException
      if (typeof code !== 'string') throw error
      const advice = code === 'ENOSPC' || code === 'EDQUOT' ? 'Free some space' : 'Check the disk and its permissions'
      const reason = `Could not write to ${this.folder} (${message}). ${advice}, then try again.`
      throw new EngineError('i_o_exception', reason, { status: 500 })
    }
  }
}

function segmentFile(name: string): string {
  return `${name}.segment`
}
