import { endianness } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { DiskIndexStore } from './disk-index-store.js'
import { type FileSystem, nodeFileSystem, writingTo } from './file-system.js'
import { indexFolderName, indicesAmong, STATE_FILE } from './folder-layout.js'
import { FolderLock } from './folder-lock.js'
import type { IndexStore, Storage } from './storage.js'
import { readTreeFile, replaceTreeFile } from './tree-file.js'

/** A data folder: a lock, the engine's state, and a folder for each index. Other files in it are left alone. */
export class DiskStorage implements Storage {
  private constructor(
    private readonly fileSystem: FileSystem,
    private readonly folder: string,
    private readonly lock: FolderLock,
  ) {}

  /** Makes the folder if need be, and takes its lock. */
  static async open(location: string, fileSystem: FileSystem = nodeFileSystem): Promise<DiskStorage> {
    if (endianness() !== 'LE')
      throw new Error('Limber stores data on little-endian machines only. Use memory: or a cluster.')
    const folder = resolve(location)
    try {
      await fileSystem.makeFolder(folder)
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException
      const problem = code === 'EEXIST' || code === 'ENOTDIR' ? 'a file is in the way' : message
      throw new Error(`Cannot use ${folder} as a data folder: ${problem}. Choose another path.`, { cause: error })
    }
    // The parent may be one that we can pass through and not read.
    await fileSystem.syncFolder(dirname(folder)).catch(() => undefined)
    return new DiskStorage(fileSystem, folder, await FolderLock.acquire(folder))
  }

  async readState(): Promise<string | undefined> {
    const names = await this.fileSystem.list(this.folder)
    if (!names.includes(STATE_FILE) && indicesAmong(names).whole.length === 0) return undefined
    return (await readTreeFile(this.fileSystem, join(this.folder, STATE_FILE), 'state')) as string
  }

  writeState(state: string): Promise<void> {
    return writingTo(this.folder, () => replaceTreeFile(this.fileSystem, join(this.folder, STATE_FILE), 'state', state))
  }

  async list(): Promise<IndexStore[]> {
    const { fileSystem, folder } = this
    const storeOf = (uuid: string): IndexStore =>
      new DiskIndexStore(fileSystem, join(folder, indexFolderName(uuid)), uuid)
    // A killed process may have made or removed names that it never synced. They are about to be relied on.
    await fileSystem.syncFolder(folder)
    const { whole, unfinished } = indicesAmong(await fileSystem.list(folder))
    for (const uuid of unfinished) await storeOf(uuid).destroy()
    return whole.map(storeOf)
  }

  create(uuid: string, name: string): Promise<IndexStore> {
    return DiskIndexStore.create(this.fileSystem, join(this.folder, indexFolderName(uuid)), uuid, name)
  }

  close(): Promise<void> {
    return this.lock.release()
  }
}
