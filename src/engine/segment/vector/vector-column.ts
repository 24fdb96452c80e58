import { Bitset } from '../../bytes/bitset.js'
import type { VectorSchema } from '../field-schema.js'
import { CodedSpace, type VectorCodes } from './coded-space.js'
import { batchSizeOf, type GraphData, GraphSearcher } from './graph.js'
import { NodeHeap } from './node-heap.js'
import { strideOf, VectorSpace } from './vector-space.js'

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

  /** Up to `count` of the documents nearest to the query, in no order. Only those that `accepts` takes are considered. */
  nearest(query: Float32Array, count: number, accepts?: (doc: number) => boolean): Neighbour[] {
    const { docs } = this.data
    let allowed: Bitset | undefined
    if (accepts) {
      allowed = Bitset.withCapacity(docs.length)
      for (let slot = 0; slot < docs.length; slot++) if (accepts(docs[slot])) allowed.add(slot)
    }
    this.space.activate(query)
    const found = this.searchGraph(query, count, allowed) ?? this.scan(count, allowed)
    const neighbours: Neighbour[] = []
    for (; found.size > 0; found.pop()) neighbours.push({ doc: docs[found.topNode], nearness: found.topKey })
    return neighbours
  }

  private get space(): VectorSpace {
    if (!this.cachedSpace) {
      const { vectors, schema, graph } = this.data
      this.cachedSpace = new VectorSpace(vectors, this.stride, schema.similarity, batchSizeOf(graph?.links ?? 0))
      this.data.vectors = this.cachedSpace.vectors
    }
    return this.cachedSpace
  }

  /** `undefined` when a scan is the quicker way, or the graph could not give enough. */
  private searchGraph(query: Float32Array, count: number, allowed: Bitset | undefined): NodeHeap | undefined {
    const { graph, codes, docs } = this.data
    const allowedCount = allowed?.count() ?? docs.length
    // The fewer pass the filter, the more the graph must look at to find enough that do.
    if (!graph || allowedCount <= (count * VISITS_PER_CANDIDATE * docs.length) / allowedCount) return undefined
    this.searcher ??= new GraphSearcher(graph, codes ? new CodedSpace(codes, batchSizeOf(graph.links)) : this.space)
    const { searcher, space } = this
    const { querySlot } = space
    searcher.space.activate(query)
    const finished = searcher.explore(querySlot, searcher.descend(querySlot, 0), 0, count, allowed, allowedCount)
    if (!finished || searcher.found.size < count) return undefined
    const exact = new NodeHeap()
    for (const { found } = searcher; found.size > 0; found.pop()) {
      exact.push(found.topNode, space.nearness(querySlot, found.topNode))
    }
    return exact
  }

  private scan(count: number, allowed: Bitset | undefined): NodeHeap {
    const { space } = this
    const found = new NodeHeap()
    for (let slot = 0; slot < space.querySlot; slot++) {
      if (!allowed || allowed.has(slot)) found.offer(slot, space.nearness(space.querySlot, slot), count)
    }
    return found
  }
}

export function magnitudeOf(vector: Float32Array): number {
  let sum = 0
  for (let place = 0; place < vector.length; place++) sum += vector[place] * vector[place]
  return Math.sqrt(sum)
}
