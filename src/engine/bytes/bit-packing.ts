import type { ByteWriter } from './byte-writer.js'

/** A value is read with one unaligned 32-bit load, shifted by up to 7 bits. Wider values take whole words. */
const WIDEST_UNALIGNED = 25

/** That load may reach past the last value, so packed data must be followed by this many bytes. */
export const PACKING_PADDING = 4

/** The bits that each of the first `count` values needs. They are from 0 to 2^31 - 1. */
export function packedWidth(values: Int32Array, count: number): number {
  let allBits = 0
  for (let place = 0; place < count; place++) allBits |= values[place]
  const width = 32 - Math.clz32(allBits)
  return width > WIDEST_UNALIGNED ? 32 : width
}

export function packedBytes(count: number, width: number): number {
  return (count * width + 7) >>> 3
}

export function widthMask(width: number): number {
  return width === 32 ? -1 : (1 << width) - 1
}

export function pack(output: ByteWriter, values: Int32Array, count: number, width: number): void {
  if (width === 0) return
  output.reserve(packedBytes(count, width))
  const { bytes } = output
  let { length } = output
  let pending = 0
  let pendingBits = 0
  for (let place = 0; place < count; place++) {
    pending |= values[place] << pendingBits
    for (pendingBits += width; pendingBits >= 8; pendingBits -= 8) {
      bytes[length++] = pending
      pending >>>= 8
    }
  }
  if (pendingBits > 0) bytes[length++] = pending
  output.length = length
}

/** For widths up to 4, the sum of the values that are packed in any 12 bits. */
const SUMS_OF_TWELVE_BITS: Uint8Array[] = []

/** The sum of the values from place `from` up to `to`. */
export function sumPacked(view: DataView, start: number, width: number, from: number, to: number): number {
  if (width === 0) return 0
  let sum = 0
  let bit = from * width
  const endBit = to * width
  if (width > 4) {
    for (; bit < endBit; bit += width) sum += unpack(view, start, bit, widthMask(width))
    return sum
  }
  const sums = SUMS_OF_TWELVE_BITS[width] ?? tabulateSums(width)
  for (; bit < endBit; bit += 24) {
    const bits = unpack(view, start, bit, (1 << Math.min(24, endBit - bit)) - 1)
    sum += sums[bits & 0xfff] + sums[bits >>> 12]
  }
  return sum
}

function tabulateSums(width: number): Uint8Array {
  const sums = new Uint8Array(1 << 12)
  for (let bits = 1; bits < sums.length; bits++) sums[bits] = sums[bits >>> width] + (bits & widthMask(width))
  SUMS_OF_TWELVE_BITS[width] = sums
  return sums
}

/** The value that begins `bit` bits after the byte at `start`. */
export function unpack(view: DataView, start: number, bit: number, mask: number): number {
  return (view.getInt32(start + (bit >>> 3), true) >> (bit & 7)) & mask
}
