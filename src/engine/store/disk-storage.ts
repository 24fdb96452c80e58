import { endianness } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { DiskIndexStore, UNFINISHED_SUFFIX } from './disk-index-store.js'
import { type FileSystem, nodeFileSystem } from './file-system.js'
import { FolderLock } from './folder-lock.js'
import type { IndexStore, Storage } from './storage.js'
import { openTreeFile, replaceTreeFile } from './tree-file.js'

const STATE_FILE = 'limber-state'
/** Folders are named by uuid, so that no index name, however odd, becomes a path. */
const INDEX_FOLDER = /^limber-index-([\w-]+)$/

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
    if (!(await this.fileSystem.list(this.folder)).includes(STATE_FILE)) return undefined
    const { arrays, records } = await openTreeFile(this.fileSystem, join(this.folder, STATE_FILE), 'state')
    records.close()
    return arrays as string
  }

  writeState(state: string): Promise<void> {
    return replaceTreeFile(this.fileSystem, join(this.folder, STATE_FILE), 'state', state)
  }

  async list(): Promise<IndexStore[]> {
    const { fileSystem, folder } = this
    for (const name of await fileSystem.list(folder)) {
      const marked = name.slice(0, -UNFINISHED_SUFFIX.length)
      if (!name.endsWith(UNFINISHED_SUFFIX) || !INDEX_FOLDER.test(marked)) continue
      await fileSystem.remove(join(folder, marked))
      await fileSystem.syncFolder(folder)
      await fileSystem.remove(join(folder, name))
    }
    await fileSystem.syncFolder(folder)
    return (await fileSystem.list(folder)).flatMap((name) => {
      const uuid = INDEX_FOLDER.exec(name)?.[1]
      return uuid ? [new DiskIndexStore(fileSystem, join(folder, name), uuid)] : []
    })
  }

  create(uuid: string): Promise<IndexStore> {
    const name = `limber-index-${uuid}`
    if (!INDEX_FOLDER.test(name)) throw new Error(`[${uuid}] is not an index's uuid`)
    return DiskIndexStore.create(this.fileSystem, join(this.folder, name), uuid)
  }

  close(): Promise<void> {
    return this.lock.release()
  }
}
