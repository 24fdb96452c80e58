import { ByteWriter } from '../bytes/byte-writer.js'
import type { Sliced } from '../tasks/slices.js'
import { decodePiece, encodePiece, PIECE_BYTES } from './byte-codec.js'
import { BLOCK_WORDS, readBlock, writeBlock } from './word-codec.js'

const ARRAY_TYPES = { Uint8Array, Int16Array, Int32Array, Float32Array, Float64Array }
const PACKED_TYPES: readonly ArrayType[] = ['Int32Array', 'Float64Array']
/** How many words are packed or unpacked between two chances to pause. */
const STRIDE = 512 * BLOCK_WORDS

type ArrayType = keyof typeof ARRAY_TYPES
type NumberArray = Uint8Array | Int16Array | Int32Array | Float32Array | Float64Array

/** JSON whose leaves may be typed arrays. Segments and manifests are stored in this shape. Keys are never users' text. */
export type ArrayTree =
  string | number | boolean | undefined | NumberArray | readonly ArrayTree[] | { readonly [key: string]: ArrayTree }

interface ArrayReference {
  readonly $array: ArrayType
  readonly length: number
}

/**
 * The tree's bytes, in pieces that are each valid until the next: the arrays in order; then JSON in which references
 * stand for them; then the JSON's length in 4 bytes. Arrays of 32-bit integers and of doubles are packed.
 */
export function* encodeArrayTree(tree: ArrayTree): Generator<Uint8Array> {
  const arrays: NumberArray[] = []
  const outline = JSON.stringify(tree, function (this: Record<string, unknown>, key: string, converted: unknown) {
    // `converted` has been through toJSON, which a Buffer has.
    if (!ArrayBuffer.isView(this[key])) return converted
    const array = this[key] as NumberArray
    arrays.push(array)
    return { $array: typeOf(array), length: array.length } satisfies ArrayReference
  })
  const output = new ByteWriter()
  for (const array of arrays) {
    const { words, lanes } = wordsOf(array)
    if (lanes === 0) for (const piece of piecesOf(array)) yield* encodePiece(piece)
    for (let first = 0; first < words.length; first += BLOCK_WORDS * lanes) {
      for (let lane = 0; lane < lanes; lane++) writeBlock(output, words, first + lane, lanes)
      const next = first + BLOCK_WORDS * lanes
      if (next < words.length && next % STRIDE !== 0) continue
      yield output.view()
      output.length = 0
    }
  }
  const ending = Buffer.from(`${outline}\0\0\0\0`)
  ending.writeUInt32LE(ending.length - 4, ending.length - 4)
  yield ending
}

/** The result shares no memory with `bytes`. */
export function* decodeArrayTree(bytes: Buffer): Sliced<ArrayTree> {
  const outlineEnd = bytes.length - 4
  const outline = bytes.toString('utf8', outlineEnd - bytes.readUInt32LE(outlineEnd), outlineEnd)
  const arrays: NumberArray[] = []
  const tree = JSON.parse(outline, (_key, value: unknown) => {
    if (!isReference(value)) return value
    arrays.push(new ARRAY_TYPES[value.$array](value.length))
    return arrays.at(-1)
  })
  const input = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  let position = 0
  for (const array of arrays) {
    const { words, lanes } = wordsOf(array)
    for (const piece of lanes === 0 ? piecesOf(array) : []) {
      position = decodePiece(bytes, position, piece)
      yield
    }
    for (let first = 0; first < words.length; first += BLOCK_WORDS * lanes) {
      for (let lane = 0; lane < lanes; lane++) position = readBlock(input, position, words, first + lane, lanes)
      if (first % STRIDE === 0) yield
    }
    yield
  }
  return tree
}

/** A double's two words are packed apart, each in its lane. An array with no lanes is stored as bytes. */
function wordsOf(array: NumberArray): { words: Int32Array; lanes: number } {
  if (!PACKED_TYPES.includes(typeOf(array))) return { words: new Int32Array(0), lanes: 0 }
  const lanes = array.BYTES_PER_ELEMENT / Int32Array.BYTES_PER_ELEMENT
  return { words: new Int32Array(array.buffer, array.byteOffset, array.length * lanes), lanes }
}

function* piecesOf({ buffer, byteOffset, byteLength }: NumberArray): Generator<Uint8Array> {
  for (let start = 0; start < byteLength; start += PIECE_BYTES) {
    yield new Uint8Array(buffer, byteOffset + start, Math.min(PIECE_BYTES, byteLength - start))
  }
}

/** By its tag, since in a sandbox such as Jest's an array from the worker thread fails `instanceof`. */
function typeOf(array: NumberArray): ArrayType {
  const type = array[Symbol.toStringTag]
  if (!Object.hasOwn(ARRAY_TYPES, type)) throw new TypeError(`Cannot store a ${type}`)
  return type
}

function isReference(value: unknown): value is ArrayReference {
  return typeof value === 'object' && value !== null && '$array' in value
}
