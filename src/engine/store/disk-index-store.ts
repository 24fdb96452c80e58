import { dirname, join } from 'node:path'
import type { ArrayTree } from './array-tree.js'
import { type FileSystem, writingTo } from './file-system.js'
import { MANIFEST_FILE, NAME_SUFFIX, segmentFile, UNFINISHED_SUFFIX } from './folder-layout.js'
import type { Commit, IndexStore, RecordBytes, RecordChunks, StoredSegment } from './storage.js'
import { openTreeFile, readTreeFile, replaceTreeFile, writeTreeFile } from './tree-file.js'
import { WriteLog } from './write-log.js'

/** One index in a folder of its own: `manifest`, `N.log` and `N.segment`. */
export class DiskIndexStore implements IndexStore {
  private readonly log: WriteLog
  private lastCommit: Pick<Commit, 'segments' | 'logMark'> = { segments: [], logMark: 0 }
  private unfinished = false

  constructor(
    private readonly fileSystem: FileSystem,
    private readonly folder: string,
    readonly uuid: string,
  ) {
    this.log = new WriteLog(fileSystem, folder)
  }

  static async create(fileSystem: FileSystem, folder: string, uuid: string, name: string): Promise<DiskIndexStore> {
    const store = new DiskIndexStore(fileSystem, folder, uuid)
    await writingTo(folder, async () => {
      await store.markUnfinished()
      await fileSystem.makeFolder(folder)
      const nameFile = await writeTreeFile(fileSystem, folder + NAME_SUFFIX, 'name', name)
      nameFile.close()
      await fileSystem.syncFolder(dirname(folder))
    })
    return store
  }

  async readName(): Promise<string> {
    return (await readTreeFile(this.fileSystem, this.folder + NAME_SUFFIX, 'name')) as string
  }

  async readManifest(): Promise<ArrayTree> {
    const commit = (await readTreeFile(this.fileSystem, join(this.folder, MANIFEST_FILE), 'manifest')) as Commit
    this.lastCommit = commit
    return commit.manifest
  }

  /** Leftovers are removed last, so that a damaged index is left as it was found. */
  async replayLog(apply: (entry: Buffer) => void): Promise<void> {
    await this.log.replay(this.lastCommit.logMark, apply)
    await this.removeLeftovers()
  }

  openSegment(name: string): Promise<StoredSegment> {
    return openTreeFile(this.fileSystem, join(this.folder, segmentFile(name)), 'segment')
  }

  append(entry: Uint8Array, length: number): void {
    this.log.append(entry, length)
  }

  sync(): Promise<void> {
    return writingTo(this.folder, () => this.log.sync())
  }

  markLog(): number {
    return this.log.roll()
  }

  writeSegment(name: string, arrays: ArrayTree, records: readonly RecordChunks[]): Promise<RecordBytes> {
    const path = join(this.folder, segmentFile(name))
    return writingTo(this.folder, () => writeTreeFile(this.fileSystem, path, 'segment', arrays, records))
  }

  commit(commit: Commit): Promise<void> {
    const { fileSystem, folder } = this
    const path = join(folder, MANIFEST_FILE)
    return writingTo(this.folder, async () => {
      // All that the manifest names must be durable before it is: the marked log file, and the segments' names.
      await this.log.sync()
      await fileSystem.syncFolder(folder)
      await replaceTreeFile(fileSystem, path, 'manifest', commit)
      if (this.unfinished) await this.clearUnfinished()
      await this.log.dropBefore(commit.logMark)
    })
  }

  removeSegment(name: string): Promise<void> {
    return writingTo(this.folder, () => this.fileSystem.remove(join(this.folder, segmentFile(name))))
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
    await writingTo(this.folder, async () => {
      await this.markUnfinished()
      await this.fileSystem.remove(this.folder)
      await this.fileSystem.remove(this.folder + NAME_SUFFIX)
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

  /** Removes what a crash left: files that were being written, and those that the last commit replaced. */
  private async removeLeftovers(): Promise<void> {
    const { segments, logMark } = this.lastCommit
    // The manifest just read may have been renamed into place and never synced. The older one needs these files.
    await this.fileSystem.syncFolder(this.folder)
    const listed = new Set(segments.map(segmentFile))
    for (const name of await this.fileSystem.list(this.folder)) {
      const leftover = name.endsWith('.tmp') || (name.endsWith('.segment') && !listed.has(name))
      if (leftover) await this.fileSystem.remove(join(this.folder, name))
    }
    await this.log.dropBefore(logMark)
  }
}
