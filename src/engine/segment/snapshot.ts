import type { DeletedDocs } from './deletions.js'
import type { IdKey } from './document-table.js'
import type { Segment } from './segment.js'

/** Each key of a flattened object counts as a field, and requests can name any number of those. */
const MAX_DERIVED = 4096

/** A segment with its deletions as they stood at one moment. */
export interface FrozenSegment extends DeletedDocs {
  readonly segment: Segment
}

/** A segment's place in a snapshot. */
export interface Leaf extends FrozenSegment {
  readonly index: number
  /** How many documents the leaves before it have, deleted ones included. */
  readonly docBase: number
}

/** An index as one refresh left it. Later writes and merges do not change it. */
export class Snapshot {
  /** Oldest first, so that documents lie in the order in which they were written. */
  readonly leaves: readonly Leaf[]
  /** Deleted documents and nested objects included. */
  readonly maxDoc: number
  /** Nested objects included. */
  readonly liveCount: number
  private readonly derived = new Map<string, unknown>()
  private holders = 1

  /** Whoever makes a snapshot holds it, and must release it. */
  constructor(segments: readonly FrozenSegment[]) {
    const leaves: Leaf[] = []
    let maxDoc = 0
    let liveCount = 0
    for (const { segment, deleted, deletedCount } of segments) {
      segment.retain()
      leaves.push({ segment, deleted, deletedCount, index: leaves.length, docBase: maxDoc })
      maxDoc += segment.docCount
      liveCount += segment.docCount - deletedCount
    }
    this.leaves = leaves
    this.maxDoc = maxDoc
    this.liveCount = liveCount
  }

  /** The live document with that id. */
  find(key: IdKey): { leaf: Leaf; doc: number } | undefined {
    for (let index = this.leaves.length - 1; index >= 0; index--) {
      const leaf = this.leaves[index]
      const doc = leaf.segment.find(key)
      if (doc >= 0) return leaf.deleted?.has(doc) ? undefined : { leaf, doc }
    }
    return undefined
  }

  /** Keeps what is worked out from the whole snapshot, such as a field's statistics. The oldest gives way to a new one. */
  derive<Value>(key: string, compute: () => Value): Value {
    const { derived } = this
    if (derived.has(key)) return derived.get(key) as Value
    const value = compute()
    if (derived.size >= MAX_DERIVED) derived.delete(derived.keys().next().value as string)
    derived.set(key, value)
    return value
  }

  retain(): this {
    this.holders++
    return this
  }

  release(): void {
    if (--this.holders > 0) return
    for (const { segment } of this.leaves) segment.release()
  }
}
