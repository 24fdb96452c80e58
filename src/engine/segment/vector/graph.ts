import type { Bitset } from '../../bytes/bitset.js'
import { NodeHeap } from './node-heap.js'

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

/** The vectors of a graph's nodes, numbered from 0, with one more slot for a query. They are measured in batches. */
export interface Space {
  readonly querySlot: number
  readonly nodes: Int32Array
  /** Greater for nearer vectors. */
  readonly nearnesses: Float32Array
  /** Call it before `measure`, and again after any pause, in which another space may have had its turn. */
  activate(query?: Float32Array): void
  /** Fills `nearnesses` for the first `count` of `nodes`. */
  measure(target: number, count: number): void
}

/** A batch holds a node's neighbours, and one that would join them. */
export function batchSizeOf(links: number): number {
  return 2 * links + 1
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
    readonly space: Space,
  ) {
    this.marks = new Uint16Array(graph.starts.length - 1)
  }

  /** Walks greedily toward the target through the levels above `level`, and returns the node where that ends. */
  descend(target: number, level: number): number {
    const { graph, space } = this
    let node = graph.entry
    let best = this.nearnessOf(target, node)
    for (let current = levelOf(graph, node); current > level; ) {
      const from = node
      const count = this.takeUnseen(listOf(graph, node, current), this.nextMark())
      space.measure(target, count)
      for (let place = 0; place < count; place++) {
        if (!(space.nearnesses[place] > best)) continue
        best = space.nearnesses[place]
        node = space.nodes[place]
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
    const { graph, space, found, frontier } = this
    const { nodes, nearnesses } = space
    const mark = this.nextMark()
    const startNearness = this.nearnessOf(target, start)
    found.size = frontier.size = 0
    this.marks[start] = mark
    frontier.push(start, -startNearness)
    if (!allowed || allowed.has(start)) found.push(start, startNearness)

    let bar = found.size === width ? startNearness : -Infinity
    for (let seen = 1; frontier.size > 0 && -frontier.topKey >= bar; ) {
      const count = this.takeUnseen(listOf(graph, frontier.topNode, level), mark)
      frontier.pop()
      space.measure(target, count)
      for (let place = 0; place < count; place++) {
        const nearness = nearnesses[place]
        if (nearness <= bar) continue
        frontier.push(nodes[place], -nearness)
        if (allowed && !allowed.has(nodes[place])) continue
        found.offer(nodes[place], nearness, width)
        if (found.size === width) bar = found.topKey
      }
      seen += count
      if (seen > budget) return false
    }
    return true
  }

  private nearnessOf(target: number, node: number): number {
    this.space.nodes[0] = node
    this.space.measure(target, 1)
    return this.space.nearnesses[0]
  }

  // Every node is written, and the count moves on only for a new one: a branch here would often be mispredicted.
  private takeUnseen(list: number, mark: number): number {
    const { marks } = this
    const { lists } = this.graph
    const { nodes } = this.space
    let count = 0
    for (let place = list + 1, end = list + lists[list]; place <= end; place++) {
      const node = lists[place]
      nodes[count] = node
      count += +(marks[node] !== mark)
      marks[node] = mark
    }
    return count
  }

  private nextMark(): number {
    if (this.mark === 0xffff) {
      this.marks.fill(0)
      this.mark = 0
    }
    return ++this.mark
  }
}
