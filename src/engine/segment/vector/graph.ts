/**
 * A hierarchical navigable small world (Malkov and Yashunin, 2016). Every vector is a node of level 0, and each level
 * above has a sample of the one below. A search crosses the sparse levels in long steps, then looks closely at level 0.
 */
export type GraphData = {
  /** A node has up to this many neighbours on an upper level, and twice as many on level 0. */
  readonly links: number
  /** Lists of neighbours, each a count and room for the most allowed. A node's lists lie together, level 0 first. */
  lists: Int32Array
  /** Where each node's lists begin, with their total length at the end. */
  starts: Int32Array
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
