import { Deletions } from '../segment/deletions.js'
import { blockStart, type DocumentTable, type IdKey } from '../segment/document-table.js'
import { DROPPED } from '../segment/merge-inverted.js'
import type { SegmentSize } from '../segment/merge-policy.js'
import { Segment } from '../segment/segment.js'
import type { FrozenSegment } from '../segment/snapshot.js'
import { WriteBuffer } from '../segment/write-buffer.js'
import { runInSlices } from '../tasks/slices.js'
import { threadedAssistant } from './assistant-thread.js'

/** Documents with their deletions so far. A buffer becomes a segment in place, so deletions need no carrying over. */
export interface Part<Table extends DocumentTable = WriteBuffer | Segment> {
  table: Table
  readonly deletions: Deletions
}

export interface Location {
  readonly part: Part
  readonly doc: number
}

/**
 * A shard's documents as writes see them: segments, oldest first, then buffers, of which the last takes new documents.
 * Writes may come at any time. `seal` and `replace` change the list, and their caller runs them one at a time.
 */
export class SegmentList {
  private open: Part<WriteBuffer> = newBuffer()
  private parts: Part[] = [this.open]
  nextName = 1

  get buffer(): WriteBuffer {
    return this.open.table
  }

  /** Adds a segment from the store, before any write. */
  restore(segment: Segment, deletions: Deletions): void {
    this.parts.splice(-1, 0, { table: segment, deletions })
  }

  /** The live document with that id. Only the newest copy of a document can be live. */
  locate(key: IdKey): Location | undefined {
    for (let index = this.parts.length - 1; index >= 0; index--) {
      const part = this.parts[index]
      const doc = part.table.find(key)
      if (doc >= 0) return part.deletions.has(doc) ? undefined : { part, doc }
    }
    return undefined
  }

  /**
   * Turns all buffers into segments, and returns the shard as it was at the call. Deletions made meanwhile are left out
   * of the result: they may belong to updates whose new copies are left out too.
   */
  async seal(): Promise<FrozenSegment[]> {
    if (this.buffer.docCount > 0) {
      this.open = newBuffer()
      this.parts.push(this.open)
    }
    const frozen = this.parts.slice(0, -1).map((part) => ({ part, ...part.deletions.freeze() }))
    const sealed: FrozenSegment[] = []
    for (const { part, deleted, deletedCount } of frozen) {
      if (deletedCount === part.table.docCount) {
        this.remove([part])
        continue
      }
      if (part.table instanceof WriteBuffer) part.table = await runInSlices(part.table.toSegment(this.takeName()))
      sealed.push({ segment: part.table, deleted, deletedCount })
    }
    return sealed
  }

  /** The parts that can be merged: those before the first buffer. */
  segments(): Part<Segment>[] {
    const firstBuffer = this.parts.findIndex((part) => !(part.table instanceof Segment))
    return this.parts.slice(0, firstBuffer) as Part<Segment>[]
  }

  /** Puts a merged segment in place of its inputs, with the deletions that they got while it was being made. */
  replace(inputs: readonly Part<Segment>[], merged: Segment, docMaps: readonly Int32Array[]): void {
    const deletions = new Deletions()
    inputs.forEach((input, place) => {
      const { deleted } = input.deletions.freeze()
      for (let doc = deleted?.nextFrom(0) ?? -1; deleted && doc >= 0; doc = deleted.nextFrom(doc + 1)) {
        if (docMaps[place][doc] !== DROPPED) deletions.add(docMaps[place][doc])
      }
    })
    // An input that is gone was wholly deleted meanwhile. If all are gone, so is all that was merged.
    const place = this.parts.findIndex((part) => (inputs as readonly Part[]).includes(part))
    if (place < 0 || merged.docCount === 0) merged.release()
    else this.parts.splice(place, 0, { table: merged, deletions })
    this.remove(inputs)
  }

  takeName(): string {
    return String(this.nextName++)
  }

  close(): void {
    this.remove(this.parts)
  }

  private remove(removed: readonly Part[]): void {
    for (const { table } of this.parts.filter((part) => removed.includes(part))) table.release()
    this.parts = this.parts.filter((part) => !removed.includes(part))
  }
}

/** Deletes a document with its nested objects. */
export function deleteAt({ part, doc }: Location): void {
  for (let member = blockStart(part.table, doc); member <= doc; member++) part.deletions.add(member)
}

export function sizeOf({ table, deletions }: Part<Segment>): SegmentSize {
  return { bytes: table.byteSize, docCount: table.docCount, deletedCount: deletions.count }
}

function newBuffer(): Part<WriteBuffer> {
  return { table: new WriteBuffer(threadedAssistant()), deletions: new Deletions() }
}
