import { runInSlices } from '../tasks/slices.js'
import type { ArrayTree } from './array-tree.js'
import { MemoryRecords } from './memory-records.js'
import type { IndexStore, RecordBytes, RecordChunks, Storage } from './storage.js'

/** Keeps nothing past the process. Segments already live in memory, so there is no log or manifest to write. */
export class MemoryStorage implements Storage {
  async readState(): Promise<undefined> {}

  async writeState(): Promise<void> {}

  async list(): Promise<IndexStore[]> {
    return []
  }

  async create(uuid: string): Promise<IndexStore> {
    return new MemoryIndexStore(uuid)
  }

  async close(): Promise<void> {}
}

class MemoryIndexStore implements IndexStore {
  constructor(readonly uuid: string) {}

  readName = cannotReopen
  readManifest = cannotReopen
  replayLog = cannotReopen
  openSegment = cannotReopen

  append(): void {}

  async sync(): Promise<void> {}

  markLog(): number {
    return 0
  }

  writeSegment(_name: string, _arrays: ArrayTree, records: readonly RecordChunks[]): Promise<RecordBytes> {
    return runInSlices(MemoryRecords.join(records))
  }

  async commit(): Promise<void> {}

  async removeSegment(): Promise<void> {}

  async size(): Promise<undefined> {}

  async close(): Promise<void> {}

  async destroy(): Promise<void> {}
}

function cannotReopen(): Promise<never> {
  return Promise.reject(new Error('An index in memory cannot be opened again'))
}
