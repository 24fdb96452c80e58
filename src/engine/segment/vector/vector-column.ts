import { Bitset } from '../../bytes/bitset.js'
import type { VectorSchema } from '../field-schema.js'
import type { VectorCodes } from './codes.js'
import type { GraphData } from './graph.js'
import { GraphSearcher } from './graph-searcher.js'
import { NodeHeap } from './node-heap.js'
import { type Space, strideOf, VectorSpace } from './vector-space.js'

export type VectorColumnData = {
  readonly name: string
  readonly schema: VectorSchema
  /** The document of each vector, in rising order. */
  readonly docs: Int32Array
  /** One stride each. Under `cosine` they have been scaled to length 1, so that a dot product gives the cosine. */
  vectors: Float32Array
  /** Each vector's length as it was given. */
  readonly magnitudes: Float32Array
  /** Absent where there are so few vectors that scanning them is as quick. */
  readonly graph: GraphData | undefined
  /** What the graph is walked on. Without them it is walked on the vectors themselves. */
  readonly codes: VectorCodes | undefined
}

export interface Neighbour {
  readonly doc: number
  /** As {@link VectorSpace.nearness} gives it. */
  readonly nearness: number
}

/** A graph search looks at about this many vectors for each one that it keeps. */
const VISITS_PER_CANDIDATE = 16
/** Each of those lies somewhere else in memory. Waiting for it takes as long as scanning this many bytes in a row. */
const JUMP_BYTES = 1200
/** Codes may rank near ties wrongly, so more candidates are measured exactly than are wanted. */
const MIN_SPARE_CANDIDATES = 20
/** A search that passes this many times the barred nodes that it expected has a filter that lies elsewhere. */
const DETOUR_LIMIT = 4

/** The vectors of one field in a segment. */
export class VectorColumn {
  private cachedSpace: VectorSpace | undefined
  private searcher: GraphSearcher | undefined
  private readonly stride: number

  constructor(readonly data: VectorColumnData) {
    this.stride = strideOf(data.schema.dims)
  }

  /** The place of the document's vector, or -1. */
  slotOf(doc: number): number {
    const { docs } = this.data
    if (docs[doc] === doc) return doc
    let low = 0
    let high = docs.length
    while (low < high) {
      const middle = (low + high) >>> 1
      if (docs[middle] < doc) low = middle + 1
      else high = middle
    }
    return docs[low] === doc ? low : -1
  }

  /** The vector as it is kept: see {@link VectorColumnData.vectors}. */
  stored(slot: number): Float32Array {
    return this.data.vectors.subarray(slot * this.stride, slot * this.stride + this.data.schema.dims)
  }

  /** The vector as it was given, but for rounding. */
  original(slot: number): Float32Array {
    const magnitude = this.data.magnitudes[slot]
    return this.data.schema.similarity === 'cosine'
      ? this.stored(slot).map((value) => value * magnitude)
      : this.stored(slot)
  }

  /**
   * Up to `count` of the documents nearest to the query, in no order. Only those that `accepts` takes are considered.
   * A graph is searched `width` wide.
   */
  nearest(query: Float32Array, count: number, accepts?: (doc: number) => boolean, width = count): Neighbour[] {
    const { docs } = this.data
    let allowed: Bitset | undefined
    if (accepts) {
      allowed = Bitset.withCapacity(docs.length)
      for (let slot = 0; slot < docs.length; slot++) if (accepts(docs[slot])) allowed.add(slot)
    }
    const { space } = this
    space.activate(query)
    const rough = this.findRoughly(query, count, width, allowed)
    const found = rough ? remeasure(space, rough, count) : scan(space, count, allowed)
    const neighbours: Neighbour[] = []
    for (; found.size > 0; found.pop()) neighbours.push({ doc: docs[found.topNode], nearness: found.topKey })
    return neighbours
  }

  private get space(): VectorSpace {
    if (!this.cachedSpace) {
      this.cachedSpace = new VectorSpace(this.data.vectors, this.stride, this.data.schema.similarity)
      this.data.vectors = this.cachedSpace.vectors
    }
    return this.cachedSpace
  }

  /** Candidates from the graph or from a scan of the codes, whichever is quicker. `undefined` if few enough to measure all. */
  private findRoughly(
    query: Float32Array,
    count: number,
    width: number,
    allowed: Bitset | undefined,
  ): Int32Array | undefined {
    const { graph, codes, docs } = this.data
    const allowedCount = allowed?.count() ?? docs.length
    if (!graph || allowedCount <= width * VISITS_PER_CANDIDATE) return undefined
    this.searcher ??= new GraphSearcher(graph, codes ?? this.space)
    const { searcher } = this
    const { querySlot } = searcher
    searcher.activate(query)
    const kept = Math.min(width, count + Math.max(count, MIN_SPARE_CANDIDATES))

    // The fewer pass the filter, the more the graph must look at to find enough that do.
    const beamLength = (width * docs.length) / allowedCount
    const bytes = codes ? this.stride : 4 * this.stride
    if (beamLength * VISITS_PER_CANDIDATE * (bytes + JUMP_BYTES) < allowedCount * bytes) {
      const start = searcher.descend(querySlot, 0)
      if (searcher.explore(querySlot, start, 0, width, allowed, DETOUR_LIMIT * beamLength) === width) {
        return new Int32Array(kept).map((_, rank) => searcher.foundNode(rank))
      }
    }
    return codes && scan(searcher, kept, allowed).listNodes()
  }
}

function scan(space: Space, count: number, allowed: Bitset | undefined): NodeHeap {
  const { nodes, nearnesses, querySlot } = space
  const found = new NodeHeap()
  for (let slot = 0, bar = -Infinity; slot < querySlot; ) {
    let filled = 0
    for (; slot < querySlot && filled < nodes.length; slot++) if (!allowed || allowed.has(slot)) nodes[filled++] = slot
    space.measure(querySlot, filled)
    for (let place = 0; place < filled; place++) {
      if (nearnesses[place] < bar) continue
      found.offer(nodes[place], nearnesses[place], count)
      if (found.size === count) bar = found.topKey
    }
  }
  return found
}

/** Of equally near candidates, the first written stay. */
function remeasure(space: VectorSpace, candidates: Int32Array, count: number): NodeHeap {
  const found = new NodeHeap()
  for (const slot of candidates.sort()) found.offer(slot, space.nearness(space.querySlot, slot), count)
  return found
}

export function magnitudeOf(vector: Float32Array): number {
  let sum = 0
  for (let place = 0; place < vector.length; place++) sum += vector[place] * vector[place]
  return Math.sqrt(sum)
}
