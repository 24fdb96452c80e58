import { KernelMemory } from '../../bytes/kernel-memory.js'
import type { VectorSimilarity } from '../field-schema.js'
import FLOATS_KERNEL from './floats.generated.js'

/**
 * Each WebAssembly memory reserves gigabytes of address space, so a process can have only some thousands. Spaces up to
 * this many floats therefore share one, and are copied into it when their turn comes.
 */
const SHARED_FLOATS = 1 << 16
/** The fewest vectors that a space can measure at once. */
export const BATCH_SIZE = 256

/** Vectors, numbered from 0, with one more slot for a query. They are measured in batches. */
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

/** Takes the addresses of two vectors and their size in bytes. A greater result means that they are nearer. */
type Nearness = (left: number, right: number, bytes: number) => number

interface Kernel {
  /** The memory that the addresses point into. */
  readonly floats: Float32Array
  readonly dot: Nearness
  readonly negatedSquareDistance: Nearness
}

let shared: { readonly kernel: Kernel; tenant: Float32Array | undefined } | undefined

function createKernel(floatCount: number): Kernel {
  const memory = new KernelMemory({ floats: floatCount * Float32Array.BYTES_PER_ELEMENT })
  return { ...memory.run<Kernel>(FLOATS_KERNEL), floats: memory.view('floats', Float32Array) }
}

/** How many floats a vector takes, with the padding that the kernel needs. */
export function strideOf(dims: number): number {
  return (dims + 7) & ~7
}

/** Floats where the kernel can reach them. */
export class VectorSpace implements Space {
  /** The vectors, one stride each. A large space has moved them, so the array that it was given can be let go. */
  readonly vectors: Float32Array
  readonly querySlot: number
  readonly nodes = new Int32Array(BATCH_SIZE)
  readonly nearnesses = new Float32Array(BATCH_SIZE)
  private readonly kernel: Kernel
  private readonly measurePair: Nearness
  private readonly bytes: number

  constructor(
    vectors: Float32Array,
    private readonly stride: number,
    similarity: VectorSimilarity,
  ) {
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

  /** It can also fill the batch of another space that has the same numbers. */
  measure(target: number, count: number, { nodes, nearnesses }: Space = this): void {
    for (let place = 0; place < count; place++) nearnesses[place] = this.nearness(target, nodes[place])
  }
}
