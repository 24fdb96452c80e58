import { IntList } from '../bytes/lists.js'
import { wholeRecords } from '../store/memory-records.js'
import type { RecordChunks } from '../store/storage.js'
import type { Sliced } from '../tasks/slices.js'
import type { Assistant } from './assistant.js'
import { IdTable } from './id-table.js'
import { DROPPED, type MergeInput, mergeInvertedField } from './merge-inverted.js'
import { NumericColumnBuilder, type NumericColumnData } from './numeric-column.js'
import type { SegmentData } from './segment.js'
import type { FrozenSegment } from './snapshot.js'
import type { GraphSeed } from './vector/graph-builder.js'
import type { VectorColumnData } from './vector/vector-column.js'
import { VectorColumnBuilder } from './vector/vector-column-builder.js'

/** How many documents are handled between two chances to pause. */
const STRIDE = 1 << 14
const RECORD_CHUNK_BYTES = 1 << 18

export interface MergedSegment {
  readonly data: SegmentData
  /** Read from the inputs while it is iterated, so they must be held until then. */
  readonly records: readonly RecordChunks[]
  /** For each input, the new number of each document, or `DROPPED`. */
  readonly docMaps: readonly Int32Array[]
  readonly idTable: IdTable
}

/** Joins segments into one, in order, and leaves out their deleted documents. */
export function* mergeSegments(segments: readonly FrozenSegment[], assistant?: Assistant): Sliced<MergedSegment> {
  const documents = new DocumentJoiner()
  const inputs: MergeInput[] = []
  for (const frozen of segments) {
    frozen.segment.idTable.wasSearched = false
    inputs.push(yield* documents.add(frozen))
  }

  const { idTable, recordOffsets, nestedCount } = documents
  const { ids } = idTable
  const docCount = ids.count
  const inverted = []
  for (const name of fieldNames(inputs, 'inverted')) inverted.push(yield* mergeInvertedField(name, inputs, docCount))
  const numeric = []
  for (const name of fieldNames(inputs, 'numeric')) numeric.push(yield* mergeNumericColumn(name, inputs, docCount))
  const vectors = []
  for (const name of fieldNames(inputs, 'vectors')) vectors.push(yield* mergeVectorColumn(name, inputs, assistant))
  // Lookups that went on during the merge will go on after it, and should not have to stop for this.
  if (segments.some(({ segment }) => segment.idTable.wasSearched)) yield* idTable.hashAll()
  return {
    data: { docCount, nestedCount, ids: ids.seal(), recordOffsets: recordOffsets.copy(), inverted, numeric, vectors },
    records: segments.map(({ segment, deletedCount }, place) =>
      deletedCount === 0 ? wholeRecords(segment.records) : { chunks: liveRecords(inputs[place]) },
    ),
    docMaps: inputs.map((input) => input.docMap),
    idTable,
  }
}

/** Numbers the live documents of one segment after another, and lists their ids and where their records will lie. */
class DocumentJoiner {
  readonly idTable = new IdTable()
  readonly recordOffsets = new IntList()
  nestedCount = 0

  constructor() {
    this.recordOffsets.push(0)
  }

  *add(frozen: FrozenSegment): Sliced<MergeInput> {
    const { segment, deletedCount } = frozen
    const base = deletedCount === 0 ? this.idTable.ids.count : undefined
    const docMap = new Int32Array(segment.docCount).fill(DROPPED)
    for (let from = 0; from < docMap.length; from += STRIDE) {
      this.addSome(frozen, docMap, from, Math.min(from + STRIDE, docMap.length))
      yield
    }
    return { segment, docMap, base }
  }

  private addSome({ segment, deleted }: FrozenSegment, docMap: Int32Array, from: number, to: number): void {
    const { idTable, recordOffsets: joined } = this
    const { bytes, offsets } = segment.ids
    const { recordOffsets } = segment.data
    for (let doc = from; doc < to; doc++) {
      if (deleted?.has(doc)) continue
      if (segment.isNested(doc)) this.nestedCount++
      docMap[doc] = idTable.append(bytes, offsets[doc], offsets[doc + 1])
      joined.push(joined.items[joined.length - 1] + recordOffsets[doc + 1] - recordOffsets[doc])
    }
  }
}

function fieldNames(inputs: readonly MergeInput[], kind: 'inverted' | 'numeric' | 'vectors'): Set<string> {
  return new Set(inputs.flatMap(({ segment }) => segment.data[kind].map((field) => field.name)))
}

function* mergeNumericColumn(name: string, inputs: readonly MergeInput[], docCount: number): Sliced<NumericColumnData> {
  const columns = inputs.map(({ segment }) => segment.numeric(name))
  if (!columns.some((column) => column?.starts || column?.residuals)) {
    const values = new Float64Array(docCount).fill(Number.NaN)
    for (const [place, column] of columns.entries()) {
      if (column) moveValues(column.values, inputs[place].docMap, values)
      yield
    }
    return { name, values, starts: undefined, residuals: undefined }
  }
  const merged = new NumericColumnBuilder(name)
  for (const { segment, docMap } of inputs) {
    const column = segment.numeric(name)
    for (let doc = 0; column && doc < docMap.length; doc++) {
      if (doc % STRIDE === 0) yield
      if (docMap[doc] === DROPPED) continue
      for (let place = column.start(doc); place < column.end(doc); place++) {
        merged.add(docMap[doc], column.values[place], column.residual(place))
      }
    }
  }
  return merged.finish(docCount)
}

function moveValues(from: Float64Array, docMap: Int32Array, to: Float64Array): void {
  for (let doc = 0; doc < docMap.length; doc++) if (docMap[doc] !== DROPPED) to[docMap[doc]] = from[doc]
}

/** The largest graph that loses no vector is kept, and the other vectors are added to it. */
function* mergeVectorColumn(
  name: string,
  inputs: readonly MergeInput[],
  assistant?: Assistant,
): Sliced<VectorColumnData> {
  const columns = inputs.flatMap(({ segment, docMap }) => {
    const column = segment.vectors(name)
    return column ? [{ column, docMap }] : []
  })
  const { schema } = columns[columns.length - 1].column.data
  const merged = new VectorColumnBuilder(
    schema,
    columns.reduce((sum, { column }) => sum + column.data.docs.length, 0),
  )
  let seed: GraphSeed | undefined
  for (const { column, docMap } of columns) {
    const { docs, magnitudes, graph } = column.data
    const first = merged.count
    for (let slot = 0; slot < docs.length; slot++) {
      if (slot % 1024 === 0) yield
      if (docMap[docs[slot]] !== DROPPED) merged.addStored(docMap[docs[slot]], column.stored(slot), magnitudes[slot])
    }
    const isWhole = merged.count - first === docs.length
    if (graph && isWhole && graph.starts.length > (seed?.graph.starts.length ?? 0)) seed = { graph, first }
  }
  return yield* merged.finish(assistant, seed)
}

/** Reads a chunk at a time, and gives the runs of live records in it. */
function* liveRecords({ segment, docMap }: MergeInput): Generator<Uint8Array> {
  const offsets = segment.data.recordOffsets
  for (let doc = 0; doc < docMap.length; ) {
    const chunkStart = offsets[doc]
    let end = doc + 1
    while (end < docMap.length && offsets[end] - chunkStart < RECORD_CHUNK_BYTES) end++
    const chunk = segment.records.read(chunkStart, offsets[end])
    while (doc < end) {
      const runStart = doc
      while (doc < end && docMap[doc] !== DROPPED) doc++
      if (doc > runStart) yield chunk.subarray(offsets[runStart] - chunkStart, offsets[doc] - chunkStart)
      while (doc < end && docMap[doc] === DROPPED) doc++
    }
  }
}
