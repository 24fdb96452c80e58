import { basename, dirname, relative, sep } from 'node:path'
import type { FileSystem, OpenFile } from '../../src/engine/store/file-system.js'
import type { Random } from './random.js'

const SECTOR = 512

/** What of the unsynced data a crash leaves: all (the process died), none, or some names and sectors (the power failed). */
export type Crash = 'kill' | 'lose all' | 'tear'

class TwinFile {
  /** What reads see, and what is on the disk. Both are replaced and never changed, so that copies can share them. */
  content: Buffer = Buffer.alloc(0)
  durable = this.content
  /** The sectors that the next sync will write. */
  readonly dirty = new Set<number>()

  write(bytes: Uint8Array, position: number) {
    this.content = Buffer.concat([this.content], Math.max(this.content.length, position + bytes.length))
    this.content.set(bytes, position)
    for (let at = position - (position % SECTOR); at < position + bytes.length; at += SECTOR) this.dirty.add(at)
  }

  /** The disk's bytes at that length, once these sectors have reached it. */
  flushed(sectors: Iterable<number>, length = this.content.length) {
    const bytes = Buffer.concat([this.durable], length)
    for (const at of sectors)
      if (at < Math.min(length, this.content.length)) this.content.copy(bytes, at, at, at + SECTOR)
    return bytes
  }

  after(crash: Crash, random: Random) {
    const copy = new TwinFile()
    if (crash === 'kill') {
      for (const at of this.dirty) copy.dirty.add(at)
      return Object.assign(copy, { content: this.content, durable: this.durable })
    }
    const [shorter, longer] = [this.durable.length, this.content.length].sort((one, other) => one - other)
    const length = random.pick([shorter, longer, longer, Math.max(shorter, longer - (longer % SECTOR))])
    const sectors = [...this.dirty].filter(() => random.chance(0.7))
    copy.content = copy.durable = crash === 'tear' ? this.flushed(sectors, length) : this.durable
    return copy
  }
}

type Entry = TwinFile | TwinFolder
/** Names that change in one step, as the two of a rename do. */
type NameChange = [name: string, entry: Entry | undefined][]

class TwinFolder {
  entries = new Map<string, Entry>()
  durable = new Map<string, Entry>()
  unsynced: NameChange[] = []

  change(...change: NameChange) {
    applyTo(this.entries, change)
    this.unsynced.push(change)
  }

  after(crash: Crash, random: Random, copies = new Map<Entry, Entry>()) {
    const copyOf = (entry: Entry) => {
      if (!copies.has(entry)) copies.set(entry, entry.after(crash, random))
      return copies.get(entry)
    }
    const copy = new TwinFolder()
    copy.entries = new Map([...this.durable].map(([name, entry]) => [name, copyOf(entry)]))
    copy.durable = crash === 'kill' ? new Map(copy.entries) : copy.entries
    for (const change of this.unsynced) {
      if (crash === 'lose all' || (crash === 'tear' && random.chance(0.5))) continue
      copy.change(...change.map(([name, entry]) => [name, entry && copyOf(entry)]))
    }
    if (crash !== 'kill') Object.assign(copy, { durable: new Map(copy.entries), unsynced: [] })
    return copy
  }
}

function applyTo(entries: Map<string, Entry>, change: NameChange) {
  for (const [name, entry] of change) {
    if (entry) entries.set(name, entry)
    else entries.delete(name)
  }
}

export function systemError(code: string) {
  return Object.assign(new Error(`${code}: injected`), { code })
}

/** A data folder in memory that promises no more than POSIX does: what was not synced may be lost, in any order. */
export class TwinDisk implements FileSystem {
  /** Called before each operation that changes something. What it throws, the operation fails with. */
  onOperation: (kind: 'create' | 'write' | 'sync' | 'rename' | 'remove') => void = () => undefined

  constructor(
    readonly path: string,
    private readonly root = new TwinFolder(),
  ) {}

  /** The disk as a crash at this moment would leave it. This one goes on. */
  after(crash: Crash, random: Random) {
    return new TwinDisk(this.path, this.root.after(crash, random))
  }

  async open(path: string, mode: 'read' | 'update' | 'create'): Promise<OpenFile> {
    if (mode === 'create') {
      this.onOperation('create')
      this.folderAt(dirname(path)).change([basename(path), new TwinFile()])
    }
    const file = this.at(path) as TwinFile
    const readNow = (target, position) => file.content.subarray(position).copy(target)
    return {
      size: async () => file.content.length,
      read: async (target, position) => readNow(target, position),
      readNow,
      write: async (bytes, position) => {
        // A write may end halfway, whether by an error or by a crash.
        file.write(bytes.subarray(0, bytes.length >> 1), position)
        this.onOperation('write')
        file.write(bytes, position)
      },
      truncate: async (length) => {
        this.onOperation('write')
        file.content = file.content.subarray(0, length)
      },
      sync: async () => {
        try {
          this.onOperation('sync')
          file.durable = file.flushed(file.dirty)
        } finally {
          // After a failed fsync, Linux too takes the pages for clean.
          file.dirty.clear()
        }
      },
      close: () => undefined,
    }
  }

  async list(folder: string) {
    return [...this.folderAt(folder).entries.keys()]
  }

  async sizeOf(path: string) {
    return (this.folderAt(dirname(path)).entries.get(basename(path)) as TwinFile)?.content.length ?? 0
  }

  async makeFolder(folder: string) {
    if (folder === this.path) return
    this.onOperation('create')
    this.folderAt(dirname(folder)).change([basename(folder), new TwinFolder()])
  }

  async syncFolder(path: string) {
    if (path === dirname(this.path)) return
    this.onOperation('sync')
    const folder = this.folderAt(path)
    for (const change of folder.unsynced.splice(0)) applyTo(folder.durable, change)
  }

  async rename(from: string, to: string) {
    this.onOperation('rename')
    this.folderAt(dirname(from)).change([basename(from), undefined], [basename(to), this.at(from)])
  }

  async remove(path: string) {
    const parent = this.folderAt(dirname(path))
    const entry = parent.entries.get(basename(path))
    if (entry instanceof TwinFolder) for (const name of await this.list(path)) await this.remove(path + sep + name)
    if (!entry) return
    this.onOperation('remove')
    parent.change([basename(path), undefined])
  }

  private at(path: string): Entry {
    let entry: Entry = this.root
    for (const name of relative(this.path, path).split(sep).filter(Boolean)) {
      entry = (entry as TwinFolder).entries.get(name)
      if (!entry) throw systemError('ENOENT')
    }
    return entry
  }

  private folderAt(path: string) {
    return this.at(path) as TwinFolder
  }
}
