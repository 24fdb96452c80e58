import { Bitset } from '../bytes/bitset.js'
import { Deletions } from '../segment/deletions.js'
import { Segment, type SegmentData } from '../segment/segment.js'
import type { Snapshot } from '../segment/snapshot.js'
import { wholeRecords } from '../store/memory-records.js'
import type { IndexStore } from '../store/storage.js'
import type { SegmentList } from './shard-segments.js'

/** What a commit records beside the segments. It is stored, so every later release must go on reading it. */
export type ShardState = {
  /** The index's own JSON: its name, settings and mapping. */
  readonly metadata: string
  readonly nextSeqNo: number
  readonly nextSegmentName: number
}

type Manifest = ShardState & {
  readonly segments: readonly { readonly name: string; readonly deleted: Int32Array | undefined }[]
}

/** Moves a shard's segments to and from its store, and knows which of them the store has. */
export class ShardFiles {
  private readonly saved = new Set<string>()

  constructor(
    private readonly store: IndexStore,
    private readonly list: SegmentList,
  ) {}

  /** Fills the list from the last commit. `onState` comes first, so that the index is known even if a segment is bad. */
  async load(onState: (state: ShardState) => void): Promise<void> {
    const manifest = (await this.store.readManifest()) as Manifest
    onState(manifest)
    for (const { name, deleted } of manifest.segments) {
      const { arrays, records } = await this.store.openSegment(name)
      this.list.restore(
        new Segment(name, arrays as SegmentData, records),
        new Deletions(deleted && new Bitset(deleted)),
      )
      this.saved.add(name)
    }
  }

  /** For a segment that was written to the store as it was made. */
  adopt(segment: Segment): void {
    this.saved.add(segment.name)
  }

  /** The snapshot and the state must hold exactly the writes before the log's mark. */
  async commit(snapshot: Snapshot, state: ShardState, logMark: number): Promise<void> {
    for (const { segment } of snapshot.leaves) {
      if (!this.saved.has(segment.name)) await this.save(segment)
    }
    const segments = snapshot.leaves.map(({ segment, deleted }) => ({ name: segment.name, deleted: deleted?.words }))
    const names = segments.map(({ name }) => name)
    await this.store.commit({ manifest: { ...state, segments } satisfies Manifest, segments: names, logMark })

    for (const name of [...this.saved]) {
      if (names.includes(name) || this.list.segments().some(({ table }) => table.name === name)) continue
      await this.store.removeSegment(name)
      this.saved.delete(name)
    }
  }

  /** From here on the segment reads its records from the store, and its copy in memory is let go. */
  private async save(segment: Segment): Promise<void> {
    segment.records = await this.store.writeSegment(segment.name, segment.data, [wholeRecords(segment.records)])
    this.saved.add(segment.name)
  }
}
