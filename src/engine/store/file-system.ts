import fs from 'node:fs'
import { mkdir, readdir, rename, rm, stat } from 'node:fs/promises'
import { promisify } from 'node:util'
import { EngineError } from '../errors.js'

/** All that the store asks of a disk, so that tests can stand a failing one in its place. */
export interface FileSystem {
  /** `create` starts the file empty, whether or not it existed. */
  open(path: string, mode: 'read' | 'update' | 'create'): Promise<OpenFile>
  list(folder: string): Promise<string[]>
  /** 0 for a file that is absent. */
  sizeOf(path: string): Promise<number>
  /** Makes its parents too. */
  makeFolder(folder: string): Promise<void>
  /** Makes the folder's list of names durable. Syncing a file does not do that. */
  syncFolder(folder: string): Promise<void>
  rename(from: string, to: string): Promise<void>
  /** A file or a whole folder. One that is absent is no error. */
  remove(path: string): Promise<void>
}

export interface OpenFile {
  size(): Promise<number>
  /** These fill `target`, and return how many bytes that took: fewer only at the end of the file. */
  read(target: Uint8Array, position: number): Promise<number>
  readNow(target: Uint8Array, position: number): number
  write(bytes: Uint8Array, position: number): Promise<void>
  truncate(length: number): Promise<void>
  sync(): Promise<void>
  close(): void
}

/** Turns the system's errors into one that says where the write went and what to do. */
export async function writingTo<Result>(folder: string, write: () => Promise<Result>): Promise<Result> {
  try {
    return await write()
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException
    if (typeof code !== 'string') throw error
    const advice = code === 'ENOSPC' || code === 'EDQUOT' ? 'Free some space' : 'Check the disk and its permissions'
    const reason = `Could not write to ${folder} (${message}). ${advice}, then try again.`
    throw new EngineError('i_o_exception', reason, { status: 500 })
  }
}

// Plain descriptors, because Node treats a FileHandle that is collected while open as an error.
const open = promisify(fs.open)
const fstat = promisify(fs.fstat)
const read = promisify(fs.read)
const write = promisify(fs.write)
const ftruncate = promisify(fs.ftruncate)
const fdatasync = promisify(fs.fdatasync)
const fsync = promisify(fs.fsync)

const OPEN_FLAGS = { read: 'r', update: 'r+', create: 'w+' }
const OWNER_ONLY = { file: 0o600, folder: 0o700 }

export const nodeFileSystem: FileSystem = {
  open: async (path, mode) => new NodeFile(await open(path, OPEN_FLAGS[mode], OWNER_ONLY.file)),
  list: (folder) => readdir(folder),
  sizeOf: async (path) => (await stat(path).catch(() => undefined))?.size ?? 0,
  makeFolder: async (folder) => void (await mkdir(folder, { recursive: true, mode: OWNER_ONLY.folder })),
  rename,
  remove: (path) => rm(path, { recursive: true, force: true }),
  async syncFolder(folder) {
    // Windows cannot sync a folder.
    if (process.platform === 'win32') return
    const descriptor = await open(folder, 'r')
    await fsync(descriptor).finally(() => fs.closeSync(descriptor))
  },
}

class NodeFile implements OpenFile {
  constructor(private descriptor: number) {}

  async size(): Promise<number> {
    return (await fstat(this.descriptor)).size
  }

  async read(target: Uint8Array, position: number): Promise<number> {
    let filled = 0
    while (filled < target.length) {
      const { bytesRead } = await read(this.descriptor, target, filled, target.length - filled, position + filled)
      if (bytesRead === 0) break
      filled += bytesRead
    }
    return filled
  }

  readNow(target: Uint8Array, position: number): number {
    let filled = 0
    while (filled < target.length) {
      const bytesRead = fs.readSync(this.descriptor, target, filled, target.length - filled, position + filled)
      if (bytesRead === 0) break
      filled += bytesRead
    }
    return filled
  }

  async write(bytes: Uint8Array, position: number): Promise<void> {
    for (let written = 0; written < bytes.length; ) {
      written += (await write(this.descriptor, bytes, written, bytes.length - written, position + written)).bytesWritten
    }
  }

  truncate(length: number): Promise<void> {
    return ftruncate(this.descriptor, length)
  }

  sync(): Promise<void> {
    return fdatasync(this.descriptor)
  }

  close(): void {
    if (this.descriptor < 0) return
    fs.closeSync(this.descriptor)
    // The number may soon belong to another file, which a late read or write must not reach.
    this.descriptor = -1
  }
}
