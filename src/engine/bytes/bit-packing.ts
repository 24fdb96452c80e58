import type { ByteWriter } from './byte-writer.js'
import type { IntList } from './lists.js'

/** A value is read with one unaligned 32-bit load, shifted by up to 7 bits. Wider values take whole words. */
const WIDEST_UNALIGNED = 25

/** That load may reach past the last value, so packed data must be followed by this many bytes. */
export const PACKING_PADDING = 4

/** The bits that each of the values from `from` up to `to` needs. They are from 0 to 2^31 - 1. */
export function packedWidth(values: Int32Array, from: number, to: number): number {
  let allBits = 0
  for (let place = from; place < to; place++) allBits |= values[place]
  const width = 32 - Math.clz32(allBits)
  return width > WIDEST_UNALIGNED ? 32 : width
}

export function packedBytes(count: number, width: number): number {
  return (count * width + 7) >>> 3
}

export function widthMask(width: number): number {
  return width === 32 ? -1 : ~(-1 << width)
}

// A whole word is written for each value, and most of it is then overwritten: a loop over bytes would be mispredicted.
export function pack(output: ByteWriter, values: Int32Array, from: number, to: number, width: number): void {
  if (width === 0) return
  const size = packedBytes(to - from, width)
  output.reserve(size + PACKING_PADDING)
  const view = output.dataView
  let pending = 0
  for (let place = from, at = output.length, pendingBits = 0; place < to; place++) {
    pending |= values[place] << pendingBits
    view.setInt32(at, pending, true)
    const fullBytes = (pendingBits + width) >>> 3
    at += fullBytes
    // In two steps, since a shift by 32 does nothing.
    pending = (pending >>> (4 * fullBytes)) >>> (4 * fullBytes)
    pendingBits = (pendingBits + width) & 7
  }
  output.length += size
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

/** Appends the first `count` values. */
export function unpackInto(list: IntList, view: DataView, start: number, count: number, width: number): void {
  list.reserve(count)
  const { items, length } = list
  const mask = widthMask(width)
  for (let place = 0; place < count; place++) items[length + place] = unpack(view, start, place * width, mask)
  list.length += count
}

/** The value that begins `bit` bits after the byte at `start`. */
export function unpack(view: DataView, start: number, bit: number, mask: number): number {
  return (view.getInt32(start + (bit >>> 3), true) >> (bit & 7)) & mask
}
