import type { VectorSimilarity } from '../field-schema.js'
import type { Space } from './graph.js'
import { createKernel, type Kernel, type Nearness } from './kernel.js'

/**
 * Each WebAssembly memory reserves gigabytes of address space, so a process can have only some thousands. Spaces up to
 * this many floats therefore share one, and are copied into it when their turn comes.
 */
const SHARED_FLOATS = 1 << 16

let shared: { readonly kernel: Kernel; tenant: Float32Array | undefined } | undefined

/** How many floats a vector takes, with the padding that the kernel needs. */
export function strideOf(dims: number): number {
  return (dims + 7) & ~7
}

/** Vectors where the kernel can reach them, numbered from 0, with one more slot for a query. */
export class VectorSpace implements Space {
  /** The vectors, one stride each. A large space has moved them, so the array that it was given can be let go. */
  readonly vectors: Float32Array
  readonly querySlot: number
  readonly nodes: Int32Array
  readonly nearnesses: Float32Array
  private readonly kernel: Kernel
  private readonly measurePair: Nearness
  private readonly bytes: number

  constructor(
    vectors: Float32Array,
    private readonly stride: number,
    similarity: VectorSimilarity,
    batchSize: number,
  ) {
    this.nodes = new Int32Array(batchSize)
    this.nearnesses = new Float32Array(batchSize)
    this.vectors = vectors
    this.querySlot = vectors.length / stride
    this.bytes = stride * Float32Array.BYTES_PER_ELEMENT
    if (vectors.length + stride <= SHARED_FLOATS) {
      shared ??= { kernel: createKernel(SHARED_FLOATS), tenant: undefined }
      this.kernel = shared.kernel
    } else {
      this.kernel = createKernel(vectors.length + stride)
      this.kernel.floats.set(vectors)
      this.vectors = this.kernel.floats.subarray(0, vectors.length)
    }
    this.measurePair = similarity === 'l2_norm' ? this.kernel.negatedSquareDistance : this.kernel.dot
  }

  activate(query?: Float32Array): void {
    const { floats } = this.kernel
    if (shared?.kernel === this.kernel && shared.tenant !== this.vectors) {
      floats.set(this.vectors)
      shared.tenant = this.vectors
    }
    if (!query) return
    const start = this.querySlot * this.stride
    floats.set(query, start)
    floats.fill(0, start + query.length, start + this.stride)
  }

  /** Greater for nearer vectors: their dot product, or minus the square of their distance. */
  nearness(left: number, right: number): number {
    return this.measurePair(left * this.bytes, right * this.bytes, this.bytes)
  }

  measure(target: number, count: number): void {
    for (let place = 0; place < count; place++) this.nearnesses[place] = this.nearness(target, this.nodes[place])
  }
}
