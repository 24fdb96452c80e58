import type { Leaf, Snapshot } from '../segment/snapshot.js'
import type { Sliced } from '../tasks/slices.js'
import { SearchBudget } from './budget.js'
import { BATCH_CAPACITY, type Batch, batches, WIDEST_WINDOW, WINDOW } from './scorer/batch.js'
import type { Scorer } from './scorer/scorer.js'
import type { Weight } from './weight/weight.js'

/** Takes the live matches of a query, but for nested objects: segment by segment, and within each in rising order of document. */
export interface MatchCollector {
  /** Not called for a segment in which nothing can match. */
  enter(leaf: Leaf): void
  /** The batch is not empty, and is only valid during the call. Only the collector that gets it first may drop matches. */
  collect(batch: Batch): void
}

/** A collector that can spare the scorer the documents which it no longer wants. */
export interface SkippingCollector extends MatchCollector {
  /** The first document from `from` on that is still wanted. It may also raise the scorer's floor. */
  resume?(scorer: Scorer, from: number): number
  /** Where the run of wanted documents that begins at `from` ends. */
  runEnd?(from: number): number
}

/** Sparse matches are gathered over several windows, up to this many, so that each call to a collector is worth making. */
const HANDOVER_COUNT = 128
/** A window widens until it is likely to have this many candidates. Beyond that, the floor would rise too late. */
const WINDOW_CANDIDATES = 256
const STRETCH_MS = 1
/** Reading the clock takes as long as a window in which nothing competes. */
const WINDOWS_PER_LOOK = 4
const CAUTIOUS_WINDOW = 128

export function collectMatches(snapshot: Snapshot, weight: Weight, collector: SkippingCollector): Sliced<void> {
  return collectScorers(snapshot, (leaf) => weight.scorer(leaf), collector)
}

/** Stops early when the search's `timeout` has passed. */
export function* collectScorers(
  snapshot: Snapshot,
  scorerOf: (leaf: Leaf) => Scorer | undefined,
  collector: SkippingCollector,
): Sliced<void> {
  const budget = SearchBudget.current
  const batch = batches.take()
  for (const leaf of snapshot.leaves) {
    const scorer = scorerOf(leaf)
    if (!scorer) continue
    if (budget?.isOverdue()) break
    collector.enter(leaf)
    const collect = budget?.runsScripts ? collectCautiously : collectStretch
    for (let from = 0; from < leaf.segment.docCount && !budget?.isOverdue(); ) {
      from = collect(leaf, scorer, collector, batch, from)
      yield
    }
  }
  batches.give(batch)
}

/** Goes through as many windows as can be done without a pause, and returns where to go on from. */
function collectStretch(leaf: Leaf, scorer: Scorer, collector: SkippingCollector, batch: Batch, start: number): number {
  const { docCount } = leaf.segment
  const endsAt = performance.now() + STRETCH_MS
  let from = start
  let windows = 0
  do {
    const likely = Math.floor((WINDOW_CANDIDATES * docCount) / (scorer.candidateCount() + 1))
    from = fillWindow(leaf, scorer, collector, batch, from, Math.max(WINDOW, Math.min(likely, WIDEST_WINDOW)) | 0)
    if (batch.count >= HANDOVER_COUNT) handOver(batch, leaf, collector)
  } while (from < docCount && (++windows % WINDOWS_PER_LOOK !== 0 || performance.now() < endsAt))
  handOver(batch, leaf, collector)
  return from
}

/** The same where one document may take long: the windows start at one document, and widen while there is time. */
function collectCautiously(
  leaf: Leaf,
  scorer: Scorer,
  collector: SkippingCollector,
  batch: Batch,
  start: number,
): number {
  const endsAt = performance.now() + STRETCH_MS
  let from = start
  let width = 1
  do {
    from = fillWindow(leaf, scorer, collector, batch, from, width)
    handOver(batch, leaf, collector)
    width = Math.min(2 * width, CAUTIOUS_WINDOW)
  } while (from < leaf.segment.docCount && performance.now() < endsAt)
  return from
}

function fillWindow(
  leaf: Leaf,
  scorer: Scorer,
  collector: SkippingCollector,
  batch: Batch,
  start: number,
  width: number,
): number {
  const { docCount } = leaf.segment
  const from = collector.resume?.(scorer, start) ?? start
  if (from >= docCount) return from
  return scorer.fill(batch, from, Math.min(from + width, collector.runEnd?.(from) ?? docCount, docCount))
}

function handOver(batch: Batch, leaf: Leaf, collector: MatchCollector): void {
  if (leaf.deleted || leaf.segment.data.nestedCount > 0) dropHidden(batch, leaf)
  const total = batch.count
  for (let start = 0; start < total; start += BATCH_CAPACITY) {
    batch.count = Math.min(total - start, BATCH_CAPACITY)
    if (start > 0) {
      batch.docs.copyWithin(0, start, start + batch.count)
      batch.scores.copyWithin(0, start, start + batch.count)
    }
    collector.collect(batch)
  }
  batch.count = 0
}

function dropHidden(batch: Batch, { deleted, segment }: Leaf): void {
  const hasNested = segment.data.nestedCount > 0
  const { docs, scores, count } = batch
  let kept = 0
  for (let entry = 0; entry < count; entry++) {
    if (deleted?.has(docs[entry]) || (hasNested && segment.isNested(docs[entry]))) continue
    docs[kept] = docs[entry]
    scores[kept++] = scores[entry]
  }
  batch.count = kept
}
