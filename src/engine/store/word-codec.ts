import { pack, packedBytes, packedWidth, unpack, widthMask } from '../bytes/bit-packing.js'
import type { ByteWriter } from '../bytes/byte-writer.js'

// Arrays of 32-bit words are stored in blocks. A block is:
//   4 bytes   its base
//   1 byte    the width of its packed values
//   1 byte    how far each is shifted left, plus 128 if they are steps from the word before
//   packed    each word, or each step, less the base
//
// Offsets rise by small steps, and ordinals are small. A double is two words: among whole numbers and floats the high
// ones differ little, and the low ones end in zeros. All arithmetic wraps at 32 bits, so any words come back exactly.

/** No file records it, so it is part of the format. */
export const BLOCK_WORDS = 128
const HEADER_BYTES = 6
const STEPS = 128

const asTheyAre = new Int32Array(BLOCK_WORDS)
const asSteps = new Int32Array(BLOCK_WORDS)

/** Writes the words at `first`, `first + stride` and so on, as many as fill a block or end the array. */
export function writeBlock(output: ByteWriter, words: Int32Array, first: number, stride: number): void {
  let count = 0
  for (let place = first; place < words.length && count < BLOCK_WORDS; place += stride, count++) {
    asTheyAre[count] = words[place]
    asSteps[count] = words[place] - (place < stride ? 0 : words[place - stride])
  }
  const plain = narrow(asTheyAre, count)
  const stepped = narrow(asSteps, count)
  const { base, width, shift } = stepped.width < plain.width ? stepped : plain
  const isStepped = width < plain.width
  output.writeUint32(base >>> 0)
  output.writeByte(width)
  output.writeByte(shift | (isStepped ? STEPS : 0))
  pack(output, isStepped ? asSteps : asTheyAre, 0, count, width)
}

/** Reads what `writeBlock` wrote at `start`, and returns where it ends. */
export function readBlock(input: DataView, start: number, words: Int32Array, first: number, stride: number): number {
  const base = input.getInt32(start, true)
  const width = input.getUint8(start + 4)
  const shift = input.getUint8(start + 5) & ~STEPS
  const carried = input.getUint8(start + 5) & STEPS ? -1 : 0
  const mask = widthMask(width)
  let word = first < stride ? 0 : words[first - stride]
  let count = 0
  for (let place = first; place < words.length && count < BLOCK_WORDS; place += stride, count++) {
    word = ((word & carried) + base + (unpack(input, start + HEADER_BYTES, count * width, mask) << shift)) | 0
    words[place] = word
  }
  return start + HEADER_BYTES + packedBytes(count, width)
}

/** Takes the least value from all, and drops the zeros that they all end in. */
function narrow(values: Int32Array, count: number): { base: number; width: number; shift: number } {
  let base = values[0]
  for (let place = 1; place < count; place++) if (values[place] < base) base = values[place]
  let allBits = 0
  for (let place = 0; place < count; place++) allBits |= values[place] - base
  const shift = allBits === 0 ? 0 : 31 - Math.clz32(allBits & -allBits)
  for (let place = 0; place < count; place++) values[place] = (values[place] - base) >>> shift
  return { base, width: packedWidth(values, 0, count), shift }
}
