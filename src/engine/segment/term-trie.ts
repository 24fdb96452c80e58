import type { ByteStrings } from '../bytes/byte-strings.js'
import { IntList } from '../bytes/lists.js'

/** Reads a term one character at a time. States are integers from 0 up. */
export interface TermAutomaton {
  readonly start: number
  /** The state after the character at `depth`, or `DEAD` if no term that begins this way is accepted. */
  step(state: number, codePoint: number, depth: number): number
  accepts(state: number, length: number): boolean
  /** Spares calls of `step`: it gives `DEAD` for an ASCII character unless bit `character % 32` is set here. */
  nextCharacters?(state: number, depth: number): number
}

export const DEAD = -1

export type TermVisitor = (ordinal: number, state: number, length: number) => void

/** A node's shape is its depth in bytes, times 2, plus 1 if a term ends there. */
const ENDS_TERM = 1

/**
 * Sorted terms as a tree that has a node only where terms part or end. Nodes are numbered level by level, so siblings
 * lie together, and so do the top levels, where a search for near misses spends its time.
 */
export class TermTrie {
  /** For each node: the first byte on the way to it from its parent, its shape, and the first term under it. */
  private readonly labels: Uint8Array
  private readonly shapes: Int32Array
  private readonly ordinals: Int32Array
  /** Node `n` has the children from `children[n]` up to `children[n + 1]`. */
  private readonly children: Int32Array
  private readonly longest: number

  constructor(private readonly terms: ByteStrings) {
    const { count, bytes, offsets } = terms
    const { shared, nextBranch } = findBranches(terms)
    const [labels, shapes, ordinals, children, ends] = Array.from({ length: 5 }, () => new IntList())
    const addNode = (label: number, first: number, end: number): void => {
      labels.push(label)
      ordinals.push(first)
      ends.push(end)
    }
    let longest = 0
    addNode(0, 0, count)
    for (let node = 0; node < ordinals.length; node++) {
      const [first, end] = [ordinals.items[node], ends.items[node]]
      const length = offsets[first + 1] - offsets[first]
      let depth = node === 0 ? 0 : length
      for (let term = first + 1; term < end && depth > 0; term = nextBranch[term]) depth = Math.min(depth, shared[term])
      const endsTerm = count > 0 && length === depth
      shapes.push(2 * depth + (endsTerm ? ENDS_TERM : 0))
      children.push(ordinals.length)
      longest = Math.max(longest, depth)
      for (let from = endsTerm ? first + 1 : first, to = 0; from < end; from = to) {
        for (to = from + 1; to < end && shared[to] > depth; ) to = nextBranch[to]
        addNode(bytes[offsets[from] + depth], from, to)
      }
    }
    children.push(ordinals.length)
    this.labels = new Uint8Array(labels.items.subarray(0, labels.length))
    this.shapes = shapes.copy()
    this.ordinals = ordinals.copy()
    this.children = children.copy()
    this.longest = longest
  }

  /** Visits, in order, the terms that the automaton accepts. A dead prefix is skipped with all its terms. */
  intersect(automaton: TermAutomaton, visit: TermVisitor): void {
    const { labels, shapes, ordinals, children } = this
    const walk = new Walk(automaton, this.terms, this.longest)
    if (shapes[0] & ENDS_TERM && automaton.accepts(automaton.start, 0)) visit(0, automaton.start, 0)
    // The nodes on the way down, each with the characters that may follow it. The last is kept in variables.
    const path: number[] = []
    let level = 0
    let hopeful = -1
    for (let parent = 0, node = children[0]; ; node++) {
      if (node === children[parent + 1]) {
        if (level === 0) return
        node = parent
        hopeful = path[--level]
        parent = path[--level]
        continue
      }
      const label = labels[node]
      if (label < 0x80 && (hopeful & (1 << label)) === 0) continue
      if (!walk.follow(label, ordinals[node], shapes[parent] >>> 1, shapes[node] >>> 1)) continue
      const { state, depth } = walk
      if (shapes[node] & ENDS_TERM && automaton.accepts(state, depth)) visit(ordinals[node], state, depth)
      if (children[node] === children[node + 1]) continue
      path[level++] = parent
      path[level++] = hopeful
      hopeful = automaton.nextCharacters?.(state, depth) ?? -1
      parent = node
      node = children[parent] - 1
    }
  }
}

/** An automaton's states along the way from the root. */
class Walk {
  /** Where the last `follow` ended, with `depth` in characters. */
  state = 0
  depth = 0
  /** Both are indexed by how many bytes have been read. */
  private readonly states: number[]
  private readonly depths: number[]

  constructor(
    private readonly automaton: TermAutomaton,
    private readonly terms: ByteStrings,
    longest: number,
  ) {
    this.states = new Array(longest + 1).fill(automaton.start)
    this.depths = new Array(longest + 1).fill(0)
  }

  /** Reads a term's bytes from one node to the next. Terms may part within a character, which is then left to the children. */
  follow(label: number, ordinal: number, from: number, to: number): boolean {
    const { automaton, states, depths } = this
    const { bytes, offsets } = this.terms
    let read = from
    for (let byte = label; isContinuation(byte); ) byte = bytes[offsets[ordinal] + --read]
    let state = states[read]
    let depth = depths[read]
    while (read < to) {
      // Most ways end at their label, and the term itself is never touched.
      const lead = read === from ? label : bytes[offsets[ordinal] + read]
      const width = lead < 0x80 ? 1 : Math.clz32(~(lead << 24))
      if (read + width > to) break
      state = automaton.step(
        state,
        width === 1 ? lead : decodeCodePoint(bytes, offsets[ordinal] + read, width),
        depth++,
      )
      if (state === DEAD) return false
      read += width
    }
    this.state = states[read] = state
    this.depth = depths[read] = depth
    return true
  }
}

/** For each term: how many bytes it shares with the one before, and the next term that shares no more than that. */
function findBranches({ count, bytes, offsets }: ByteStrings): { shared: Int32Array; nextBranch: Int32Array } {
  const shared = new Int32Array(count)
  for (let ordinal = 1; ordinal < count; ordinal++) {
    const start = offsets[ordinal]
    const previous = offsets[ordinal - 1]
    let length = 0
    while (previous + length < start && bytes[previous + length] === bytes[start + length]) length++
    shared[ordinal] = length
  }
  const nextBranch = new Int32Array(count)
  for (let ordinal = count - 1; ordinal >= 0; ordinal--) {
    let next = ordinal + 1
    while (next < count && shared[next] > shared[ordinal]) next = nextBranch[next]
    nextBranch[ordinal] = next
  }
  return { shared, nextBranch }
}

function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80
}

function decodeCodePoint(bytes: Uint8Array, start: number, width: number): number {
  let codePoint = bytes[start] & (0x7f >> width)
  for (let place = start + 1; place < start + width; place++) codePoint = (codePoint << 6) | (bytes[place] & 0x3f)
  return codePoint
}
