import type { Sliced } from '../../tasks/slices.js'
import type { VectorSimilarity } from '../field-schema.js'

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

export const codeBytesOf = (stride: number): number => Math.ceil(stride / LANES) * LANES + LANES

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

export function encode({ mean, byProduct }: VectorCodes, vector: Float32Array, into: DataView, start: number): void {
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
