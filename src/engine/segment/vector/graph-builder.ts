import type { Sliced } from '../../tasks/slices.js'
import type { GraphOptions, VectorSimilarity } from '../field-schema.js'
import { codeBytesOf, type VectorCodes } from './codes.js'
import { type GraphData, levelOf, listOf, listOffset } from './graph.js'
import { GraphSearcher } from './graph-searcher.js'
import { VectorSpace } from './vector-space.js'

/** A finished graph whose nodes are, in order, those from `first` on. A merge adds to it, and does not start afresh. */
export interface GraphSeed {
  readonly graph: GraphData
  readonly first: number
}

/** All that it takes to build a graph, as data that can go to another thread. */
export interface GraphPlan {
  /** Floats, for vectors that have no codes. */
  readonly vectors: Float32Array | VectorCodes
  readonly stride: number
  readonly similarity: VectorSimilarity
  readonly options: GraphOptions
  readonly seed: GraphSeed | undefined
}

export function* buildGraph({ vectors, stride, similarity, options, seed }: GraphPlan): Sliced<GraphData> {
  // The searcher moves the codes that it is given, and the plan's own must not keep its memory alive.
  const points = vectors instanceof Float32Array ? new VectorSpace(vectors, stride, similarity) : { ...vectors }
  const count = points instanceof VectorSpace ? points.querySlot : points.bytes.length / codeBytesOf(stride)
  const seedEnd = seed ? seed.first + seed.graph.starts.length - 1 : 0
  const isSeeded = (node: number): boolean => seed !== undefined && node >= seed.first && node < seedEnd
  const starts = new Int32Array(count + 1)
  for (let node = 0; node < count; node++) {
    const level = seed && isSeeded(node) ? levelOf(seed.graph, node - seed.first) : drawLevel(node, options.links)
    starts[node + 1] = starts[node] + listOffset(options.links, level + 1)
  }
  const graph: GraphData = { links: options.links, lists: new Int32Array(starts[count]), starts, entry: 0 }
  if (seed) copySeed(graph, seed)

  const searcher = new GraphSearcher(graph, points, options.searchWidth)
  const builder = new GraphBuilder(graph, searcher, options.searchWidth)
  for (let node = seed ? 0 : 1; node < count; node++) {
    if (isSeeded(node)) continue
    searcher.activate()
    builder.insert(node)
    yield
  }
  return { ...graph, lists: graph.lists.slice(), starts }
}

/** Each level has one in `links` of the nodes below. A hash stands in for chance, so the same vectors give the same graph. */
function drawLevel(node: number, links: number): number {
  let hash = Math.imul(node + 1, 0x9e3779b1)
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35)
  const fraction = (((hash ^ (hash >>> 16)) >>> 0) + 1) / 2 ** 32
  return Math.floor(-Math.log(fraction) / Math.log(Math.max(2, links)))
}

function copySeed(graph: GraphData, { graph: seed, first }: GraphSeed): void {
  const { lists } = graph
  graph.entry = seed.entry + first
  lists.set(seed.lists, graph.starts[first])
  for (let node = first; first > 0 && node < first + seed.starts.length - 1; node++) {
    for (let level = levelOf(graph, node); level >= 0; level--) {
      const list = listOf(graph, node, level)
      for (let place = list + 1; place <= list + lists[list]; place++) lists[place] += first
    }
  }
}

class GraphBuilder {
  /** The nodes that are up for a place in some list, nearest first. */
  private readonly candidates: Int32Array
  private readonly nearnesses: Float32Array

  constructor(
    private readonly graph: GraphData,
    private readonly searcher: GraphSearcher,
    private readonly searchWidth: number,
  ) {
    this.candidates = new Int32Array(searcher.nodes.length)
    this.nearnesses = new Float32Array(this.candidates.length)
  }

  insert(node: number): void {
    const { graph, searcher } = this
    const ownLevel = levelOf(graph, node)
    const topLevel = levelOf(graph, graph.entry)
    let start = searcher.descend(node, ownLevel)
    for (let level = Math.min(ownLevel, topLevel); level >= 0; level--) {
      const count = searcher.explore(node, start, level, this.searchWidth)
      for (let rank = 0; rank < count; rank++) {
        this.candidates[rank] = searcher.foundNode(rank)
        this.nearnesses[rank] = searcher.foundNearness(rank)
      }
      start = this.candidates[0]
      const list = listOf(graph, node, level)
      this.chooseNeighbours(list, count, this.capacity(level))
      for (let place = list + 1; place <= list + graph.lists[list]; place++) this.link(graph.lists[place], node, level)
    }
    if (ownLevel > topLevel) graph.entry = node
  }

  private capacity(level: number): number {
    return level === 0 ? 2 * this.graph.links : this.graph.links
  }

  /** A candidate that is nearer to a chosen neighbour than to the node is reached through that one, and is left out. */
  private chooseNeighbours(list: number, candidateCount: number, capacity: number): void {
    const { lists } = this.graph
    const { searcher: space, candidates, nearnesses } = this
    let chosen = 0
    for (let remaining = candidateCount; remaining > 0 && chosen < capacity; ) {
      const nearest = candidates[0]
      lists[list + ++chosen] = nearest
      const others = remaining - 1
      for (let place = 0; place < others; place++) space.nodes[place] = candidates[place + 1]
      space.measure(nearest, others)
      remaining = 0
      for (let place = 0; place < others; place++) {
        candidates[remaining] = space.nodes[place]
        nearnesses[remaining] = nearnesses[place + 1]
        remaining += +(space.nearnesses[place] <= nearnesses[remaining])
      }
    }
    lists[list] = chosen
  }

  private link(owner: number, added: number, level: number): void {
    const { graph, searcher: space, candidates, nearnesses } = this
    const { lists } = graph
    const list = listOf(graph, owner, level)
    const capacity = this.capacity(level)
    if (lists[list] < capacity) {
      lists[list + ++lists[list]] = added
      return
    }
    for (let place = 0; place < capacity; place++) space.nodes[place] = lists[list + 1 + place]
    space.nodes[capacity] = added
    space.measure(owner, capacity + 1)
    for (let place = 0; place <= capacity; place++) {
      let rank = place
      for (; rank > 0 && nearnesses[rank - 1] < space.nearnesses[place]; rank--) {
        candidates[rank] = candidates[rank - 1]
        nearnesses[rank] = nearnesses[rank - 1]
      }
      candidates[rank] = space.nodes[place]
      nearnesses[rank] = space.nearnesses[place]
    }
    this.chooseNeighbours(list, capacity + 1, capacity)
  }
}
