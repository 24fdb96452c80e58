import type { Bitset } from '../../bytes/bitset.js'
import { NodeHeap } from './node-heap.js'
import type { VectorSpace } from './vector-space.js'

/**
 * A hierarchical navigable small world (Malkov and Yashunin, 2016). Every vector is a node of level 0, and each level
 * above has a sample of the one below. A search crosses the sparse levels in long steps, then looks closely at level 0.
 */
export type GraphData = {
  /** A node has up to this many neighbours on an upper level, and twice as many on level 0. */
  readonly links: number
  /** Lists of neighbours, each a count and room for the most allowed. A node's lists lie together, level 0 first. */
  readonly lists: Int32Array
  /** Where each node's lists begin, with their total length at the end. */
  readonly starts: Int32Array
  /** A node of the highest level. */
  entry: number
}

export function listOf(graph: GraphData, node: number, level: number): number {
  return graph.starts[node] + listOffset(graph.links, level)
}

/** Where a level's list lies among those of one node. */
export function listOffset(links: number, level: number): number {
  return level === 0 ? 0 : links + level * (links + 1)
}

export function levelOf(graph: GraphData, node: number): number {
  return (graph.starts[node + 1] - graph.starts[node] - graph.links) / (graph.links + 1) - 1
}

/** Searches one graph, again and again, with the same scratch space. */
export class GraphSearcher {
  /** What the last search found, with the least near on top. */
  readonly found = new NodeHeap()
  /** Keyed by minus their nearness, so that the nearest is on top. */
  private readonly frontier = new NodeHeap()
  /** A node has been seen in this search if it has this search's mark. That spares clearing the array each time. */
  private readonly marks: Uint16Array
  private mark = 0

  constructor(
    private readonly graph: GraphData,
    private readonly space: VectorSpace,
  ) {
    this.marks = new Uint16Array(graph.starts.length - 1)
  }

  /** Walks greedily toward the target through the levels above `level`, and returns the node where that ends. */
  descend(target: number, level: number): number {
    const { graph, space } = this
    const { lists } = graph
    let node = graph.entry
    let best = space.nearness(target, node)
    for (let current = levelOf(graph, node); current > level; ) {
      const from = node
      const list = listOf(graph, node, current)
      for (let place = list + 1; place <= list + lists[list]; place++) {
        const nearness = space.nearness(target, lists[place])
        if (nearness <= best) continue
        best = nearness
        node = lists[place]
      }
      if (node === from) current--
    }
    return node
  }

  /**
   * Leaves in `found` the `width` nearest nodes that it can reach on one level. Nodes that are not allowed are passed
   * through and not kept. Returns false if it gave up, having looked at `budget` nodes.
   */
  explore(target: number, start: number, level: number, width: number, allowed?: Bitset, budget = Infinity): boolean {
    const { graph, space, found, frontier, marks } = this
    const { lists } = graph
    const mark = this.nextMark()
    const startNearness = space.nearness(target, start)
    found.size = frontier.size = 0
    marks[start] = mark
    frontier.push(start, -startNearness)
    if (!allowed || allowed.has(start)) found.push(start, startNearness)

    let bar = found.size === width ? startNearness : -Infinity
    for (let seen = 1; frontier.size > 0 && -frontier.topKey >= bar; ) {
      const list = listOf(graph, frontier.topNode, level)
      frontier.pop()
      for (let place = list + 1, end = list + lists[list]; place <= end; place++) {
        const node = lists[place]
        if (marks[node] === mark) continue
        marks[node] = mark
        seen++
        const nearness = space.nearness(target, node)
        if (nearness <= bar) continue
        frontier.push(node, -nearness)
        if (allowed && !allowed.has(node)) continue
        found.offer(node, nearness, width)
        if (found.size === width) bar = found.topKey
      }
      if (seen > budget) return false
    }
    return true
  }

  private nextMark(): number {
    if (this.mark === 0xffff) {
      this.marks.fill(0)
      this.mark = 0
    }
    return ++this.mark
  }
}
