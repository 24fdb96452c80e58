// Only neighbours are merged, so documents stay in the order written, and equal scores always rank the same way.

/**
 * With more segments than `above`, a run is merged if the result is `growth` times its largest member. Growth keeps
 * segments in tiers, so a document is rewritten only a few times in its life. The more there are, the less is asked.
 */
const TIER_RULES = [
  { above: 8, growth: 4 },
  { above: 14, growth: 2 },
]
/**
 * Once writes have paused, less growth is enough, since a search pays for every segment. A merge holds its inputs and
 * its result in memory together, so the result's size is bounded.
 */
const QUIET_GROWTH = 1.25
const QUIET_MIN_BYTES = 2 ** 20
const QUIET_MAX_BYTES = 150 * 2 ** 20
/** While nobody searches, a merge of this size waits for a pause, unless segments get too many. It is then done once. */
const PUT_OFF_BYTES = 16 * 2 ** 20
const MOST_PUT_OFF_SEGMENTS = 32
/** Smaller segments count as this size: they are all cheap to rewrite, so they form one tier. */
const FLOOR_BYTES = 2048
/** Offsets into a segment are 32-bit, and its documents must fit one hash table. */
const MAX_BYTES = 2 ** 30
const MAX_DOCS = 2 ** 24
/** A segment is rewritten alone when this share of it is deleted, and that frees enough to be worth it. */
const MAX_DELETED_SHARE = 0.25
const MIN_RECLAIMED_BYTES = 2 ** 15

export interface SegmentSize {
  readonly bytes: number
  readonly docCount: number
  readonly deletedCount: number
}

/** The segments from `start` up to, and not including, `end`. */
export interface MergeRange {
  readonly start: number
  readonly end: number
}

export interface ForcedMerge {
  readonly maxSegments?: number
  readonly onlyExpungeDeletes?: boolean
}

/** The cheapest merge that is due, if any. */
export function findMerge(segments: readonly SegmentSize[], isUrgent = true): MergeRange | undefined {
  const maxBytes = isUrgent || segments.length > MOST_PUT_OFF_SEGMENTS ? MAX_BYTES : PUT_OFF_BYTES
  for (const { above, growth } of TIER_RULES) {
    const run = segments.length > above ? cheapestRun(segments, growth, maxBytes) : undefined
    if (run) return run
  }
  return firstAlone(segments, isWasteful)
}

/** The oldest run that is worth merging while nothing is written. Each run is taken as far as it fits, or not at all. */
export function findQuietMerge(segments: readonly SegmentSize[]): MergeRange | undefined {
  for (let start = 0; start < segments.length; start++) {
    const limit = longestRun(segments, start, QUIET_MAX_BYTES)
    const sizes = segments.slice(start, limit).map(liveBytes)
    const total = sizes.reduce((sum, bytes) => sum + bytes, 0)
    if (total >= Math.max(QUIET_MIN_BYTES, QUIET_GROWTH * Math.max(...sizes))) return { start, end: limit }
  }
  return undefined
}

function cheapestRun(segments: readonly SegmentSize[], growth: number, maxBytes: number): MergeRange | undefined {
  let cheapest: MergeRange | undefined
  let cheapestBytes = Infinity
  for (let start = 0; start < segments.length; start++) {
    const limit = longestRun(segments, start, maxBytes)
    let total = 0
    let largest = 0
    for (let end = start + 1; end <= limit && total < cheapestBytes; end++) {
      const bytes = Math.max(FLOOR_BYTES, liveBytes(segments[end - 1]))
      total += bytes
      largest = Math.max(largest, bytes)
      if (total < largest * growth || total >= cheapestBytes) continue
      cheapest = { start, end }
      cheapestBytes = total
    }
  }
  return cheapest
}

/** The next step toward what `_forcemerge` asked for, or `undefined` when there is none left. */
export function findForcedMerge(segments: readonly SegmentSize[], goal: ForcedMerge): MergeRange | undefined {
  const { maxSegments, onlyExpungeDeletes } = goal
  if (maxSegments === undefined && !onlyExpungeDeletes) return findMerge(segments)
  const surplus = segments.length - (maxSegments ?? Infinity)
  // The newest segments are the smallest, so the run that ends the list is tried first.
  for (let start = segments.length - surplus - 1; surplus > 0 && start + 1 < segments.length; start++) {
    const end = longestRun(segments, start)
    if (end - start > 1) return { start, end }
  }
  return firstAlone(segments, (segment) => segment.deletedCount > 0)
}

/** Where the segments from `start` on stop fitting into one. */
function longestRun(segments: readonly SegmentSize[], start: number, maxBytes = MAX_BYTES): number {
  let bytes = 0
  let docs = 0
  for (let end = start; end < segments.length; end++) {
    bytes += liveBytes(segments[end])
    docs += segments[end].docCount - segments[end].deletedCount
    if (bytes > maxBytes || docs > MAX_DOCS) return end
  }
  return segments.length
}

function firstAlone(segments: readonly SegmentSize[], due: (segment: SegmentSize) => boolean): MergeRange | undefined {
  const start = segments.findIndex(due)
  return start < 0 ? undefined : { start, end: start + 1 }
}

function isWasteful(segment: SegmentSize): boolean {
  const reclaimed = segment.bytes - liveBytes(segment)
  return segment.deletedCount > segment.docCount * MAX_DELETED_SHARE && reclaimed >= MIN_RECLAIMED_BYTES
}

function liveBytes({ bytes, docCount, deletedCount }: SegmentSize): number {
  return bytes * (1 - deletedCount / docCount)
}
