import type { Bitset } from '../../bytes/bitset.js'
import { KernelMemory } from '../../bytes/kernel-memory.js'
import CODES_KERNEL from './codes.generated.js'
import { codeBytesOf, encode, type VectorCodes } from './codes.js'
import { type GraphData, levelOf, listOffset } from './graph.js'
import WALK_KERNEL from './graph-walk.generated.js'
import { BATCH_SIZE, type Space, VectorSpace } from './vector-space.js'

const NODE_BITS = 0x3fff_ffff
const LAST_MARK = 0xff
/** The kernel for codes reads and writes this far past a batch. */
const BATCH_SLACK = 3

type Explore = (
  target: number,
  start: number,
  listOffset: number,
  mark: number,
  width: number,
  isFiltered: number,
  room: number,
) => number

/**
 * Searches one graph, again and again, with the same scratch space. It moves the graph, and the codes that it is walked
 * on, into the memory of its kernels, so that they are held once.
 */
export class GraphSearcher implements Space {
  readonly querySlot: number
  readonly nodes: Int32Array
  readonly nearnesses: Float32Array
  readonly measure: Space['measure']
  private readonly codeView: DataView
  /** A node has been seen in this search if it has this search's mark. That spares clearing the array each time. */
  private readonly marks: Uint8Array
  private mark = 0
  private readonly allowed: Int32Array
  /** Two views of the same entries: see graph-walk.wat. */
  private readonly beamNodes: Int32Array
  private readonly beamNearnesses: Float32Array
  private readonly walk: Explore

  /** @param widest The most nodes that the caller will `measure` at once, if that is more than a node's neighbours. */
  constructor(
    private readonly graph: GraphData,
    private readonly points: VectorCodes | VectorSpace,
    widest = 0,
  ) {
    const count = graph.starts.length - 1
    const stride = points instanceof VectorSpace ? 0 : points.mean.length
    const batchSize = Math.max(BATCH_SIZE, 2 * graph.links + 1, widest)
    const memory = new KernelMemory({
      codes: stride && (count + 1) * codeBytesOf(stride),
      lists: graph.lists.byteLength,
      starts: graph.starts.byteLength,
      marks: count,
      allowed: 4 * Math.ceil(count / 32),
      nodes: 4 * (batchSize + BATCH_SLACK),
      nearnesses: 4 * (batchSize + BATCH_SLACK),
      beam: 8 * count,
    })
    this.querySlot = count
    this.nodes = memory.view('nodes', Int32Array).subarray(0, batchSize)
    this.nearnesses = memory.view('nearnesses', Float32Array)
    this.codeView = memory.view('codes', DataView)
    this.marks = memory.view('marks', Uint8Array)
    this.allowed = memory.view('allowed', Int32Array)
    this.beamNodes = memory.view('beam', Int32Array)
    this.beamNearnesses = memory.view('beam', Float32Array)
    graph.lists = moved(graph.lists, memory.view('lists', Int32Array))
    graph.starts = moved(graph.starts, memory.view('starts', Int32Array))
    if (points instanceof VectorSpace) {
      this.measure = (target, measured) => points.measure(target, measured, this)
    } else {
      points.bytes = moved(points.bytes, memory.view('codes', Uint8Array).subarray(0, points.bytes.length))
      this.measure = memory.run<Space>(CODES_KERNEL, { stride, codeBytes: codeBytesOf(stride) }).measure
    }
    this.walk = memory.run<{ explore: Explore }>(WALK_KERNEL, { measure: this.measure }).explore
  }

  activate(query?: Float32Array): void {
    const { points } = this
    if (points instanceof VectorSpace) points.activate(query)
    else if (query) encode(points, query, this.codeView, points.bytes.length)
  }

  /** Walks greedily toward the target through the levels above `level`, and returns the node where that ends. */
  descend(target: number, level: number): number {
    let node = this.graph.entry
    for (let current = levelOf(this.graph, node); current > level; current--) {
      this.explore(target, node, current, 1)
      node = this.foundNode(0)
    }
    return node
  }

  /**
   * Finds the `width` nearest nodes that it can reach on one level, and returns how many it found. Nodes that are not
   * allowed are passed through. It finds none, rather than keep more than `room` nodes of both kinds in the running.
   */
  explore(target: number, start: number, level: number, width: number, allowed?: Bitset, room = Infinity): number {
    const offset = listOffset(this.graph.links, level)
    const limit = Math.min(room, this.querySlot)
    if (!allowed) return this.walk(target, start, offset, this.nextMark(), width, 0, limit)
    this.allowed.set(allowed.words)
    return this.dropBarred(this.walk(target, start, offset, this.nextMark(), width, 1, limit))
  }

  /** Of what the last search found, nearest first. */
  foundNode(rank: number): number {
    return this.beamNodes[2 * rank] & NODE_BITS
  }

  foundNearness(rank: number): number {
    return this.beamNearnesses[2 * rank + 1]
  }

  private dropBarred(length: number): number {
    const { beamNodes: beam } = this
    let kept = 0
    for (let entry = 0; entry < length; entry++) {
      if (beam[2 * entry] < 0) continue
      beam[2 * kept] = beam[2 * entry]
      beam[2 * kept++ + 1] = beam[2 * entry + 1]
    }
    return kept
  }

  private nextMark(): number {
    if (this.mark === LAST_MARK) {
      this.marks.fill(0)
      this.mark = 0
    }
    return ++this.mark
  }
}

function moved<Items extends Int32Array | Uint8Array>(from: Items, to: Items): Items {
  to.set(from)
  return to
}
