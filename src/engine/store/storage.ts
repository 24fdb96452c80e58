import type { ArrayTree } from './array-tree.js'

/** Where an engine keeps its indices: in memory or in a folder. */
export interface Storage {
  /** One small text for what belongs to no index. It is replaced atomically, and is durable when that resolves. */
  readState(): Promise<string | undefined>
  writeState(state: string): Promise<void>
  list(): Promise<IndexStore[]>
  /** The new index outlasts a restart from its first commit on. */
  create(uuid: string, name: string): Promise<IndexStore>
  close(): Promise<void>
}

/** Where one index keeps its log, its segments and the manifest that lists them. It does not look inside any of them. */
export interface IndexStore {
  readonly uuid: string

  /** The name that it was created with. It is kept apart from all else, for when the rest cannot be read. */
  readName(): Promise<string>
  /** Returns the last manifest committed. Call it once, before all that follows, on a store from `list`. */
  readManifest(): Promise<ArrayTree>
  /** Gives each log entry written since that commit, in order, then opens the log for more. */
  replayLog(apply: (entry: Buffer) => void): Promise<void>
  openSegment(name: string): Promise<StoredSegment>

  /** Adds the first `length` bytes to the log, as one entry. */
  append(entry: Uint8Array, length: number): void
  /** Resolves when all entries so far are durable. After a failure they stay queued for the next call. */
  sync(): Promise<void>
  /** Returns a mark between the entries so far and those to come. */
  markLog(): number

  /** Durable when it resolves. The segment is part of the index once a commit lists it. */
  writeSegment(name: string, arrays: ArrayTree, records: readonly RecordChunks[]): Promise<RecordBytes>
  /** Replaces the manifest atomically, then drops the log before the mark. */
  commit(commit: Commit): Promise<void>
  /** For a segment that no commit will list again. Readers that have it open can go on. */
  removeSegment(name: string): Promise<void>

  /** The bytes of its files, or `undefined` if it has none. */
  size(): Promise<number | undefined>
  close(): Promise<void>
  /** Closes the store and removes all that it holds. */
  destroy(): Promise<void>
}

/** It is stored as it is, as the tree of the file `manifest`. */
export type Commit = {
  readonly manifest: ArrayTree
  readonly segments: readonly string[]
  readonly logMark: number
}

export interface StoredSegment {
  readonly arrays: ArrayTree
  readonly records: RecordBytes
}

/** A segment's documents, end to end. On disk they stay there, and are read when asked for. */
export interface RecordBytes {
  readonly length: number
  read(start: number, end: number): Buffer
  close(): void
}

/** The same, on the way in: in pieces, so that a large merge never holds them all. */
export interface RecordChunks {
  readonly chunks: Iterable<Uint8Array>
  /** Set if the chunks are all that this has. The store may have a quicker way to copy it. */
  readonly whole?: RecordBytes
}
