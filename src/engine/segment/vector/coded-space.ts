import type { Sliced } from '../../tasks/slices.js'
import type { VectorSimilarity } from '../field-schema.js'
import type { Space } from './graph.js'
import { createKernel, type Kernel } from './kernel.js'

/**
 * Vectors at one byte a dimension. Walking a graph is bound by memory, so it is several times quicker on these, and
 * the few nodes that it ends with are then measured exactly.
 *
 * A code is a vector's offset from the mean, scaled to fill the bytes and padded with zeros, then two floats: its scale,
 * and a term of its own. The nearness of two codes is their dot product times both scales, plus both terms.
 */
export type VectorCodes = {
  readonly mean: Float32Array
  /** Whether nearness is the dot product itself. Otherwise it is minus half the square of the distance. */
  readonly byProduct: boolean
  bytes: Uint8Array
}

/** With fewer dimensions, a byte each is too coarse to tell neighbours apart, and floats are as quick. */
export const MIN_CODED_DIMS = 32

const LANES = 16
const VECTORS_PER_STEP = 256

const codeBytesOf = (stride: number): number => Math.ceil(stride / LANES) * LANES + LANES

export function* encodeVectors(
  vectors: Float32Array,
  stride: number,
  similarity: VectorSimilarity,
): Sliced<VectorCodes> {
  const count = vectors.length / stride
  const sums = new Float64Array(stride)
  for (let slot = 0; slot < count; slot++) {
    for (let place = 0; place < stride; place++) sums[place] += vectors[slot * stride + place]
    if (slot % VECTORS_PER_STEP === 0) yield
  }
  const mean = Float32Array.from(sums, (sum) => sum / count)
  // Among vectors of length 1, the least distance is the greatest dot product.
  const codes = {
    mean,
    byProduct: similarity === 'max_inner_product',
    bytes: new Uint8Array(count * codeBytesOf(stride)),
  }
  const view = new DataView(codes.bytes.buffer)
  for (let slot = 0; slot < count; slot++) {
    encode(codes, vectors.subarray(slot * stride, (slot + 1) * stride), view, slot * codeBytesOf(stride))
    if (slot % VECTORS_PER_STEP === 0) yield
  }
  return codes
}

function encode({ mean, byProduct }: VectorCodes, vector: Float32Array, into: DataView, start: number): void {
  let widest = 0
  for (let place = 0; place < vector.length; place++) widest = Math.max(widest, Math.abs(vector[place] - mean[place]))
  const scale = widest / 127 || 1
  let term = 0
  for (let place = 0; place < vector.length; place++) {
    const code = Math.floor((vector[place] - mean[place]) / scale + 0.5)
    into.setInt8(start + place, code)
    term += code * scale * (byProduct ? mean[place] : (-code * scale) / 2)
  }
  const end = start + codeBytesOf(mean.length) - LANES
  into.setFloat32(end, scale, true)
  into.setFloat32(end + 4, term, true)
}

/** Codes where the kernel can reach them, with one more slot for a query. */
export class CodedSpace implements Space {
  readonly querySlot: number
  readonly nodes: Int32Array
  readonly nearnesses: Float32Array
  private readonly kernel: Kernel
  private readonly codeBytes: number
  private readonly view: DataView

  /** The codes are moved into the kernel's memory, so that they are held once. */
  constructor(
    private readonly codes: VectorCodes,
    batchSize: number,
  ) {
    const { length } = codes.bytes
    this.codeBytes = codeBytesOf(codes.mean.length)
    this.querySlot = length / this.codeBytes
    const batchStart = length + this.codeBytes
    this.kernel = createKernel(batchStart / 4 + 2 * batchSize)
    const { buffer } = this.kernel.floats
    this.view = new DataView(buffer)
    this.nodes = new Int32Array(buffer, batchStart, batchSize)
    this.nearnesses = new Float32Array(buffer, batchStart + 4 * batchSize, batchSize)
    new Uint8Array(buffer).set(codes.bytes)
    codes.bytes = new Uint8Array(buffer, 0, length)
  }

  activate(query?: Float32Array): void {
    if (query) encode(this.codes, query, this.view, this.querySlot * this.codeBytes)
  }

  measure(target: number, count: number): void {
    this.kernel.measureCodes(target, this.codeBytes, this.nodes.byteOffset, this.nearnesses.byteOffset, count)
  }
}
