const ARRAY_TYPES = { Uint8Array, Int16Array, Int32Array, Float32Array, Float64Array }
const ALIGNMENT = 8

type ArrayType = keyof typeof ARRAY_TYPES
type NumberArray = Uint8Array | Int16Array | Int32Array | Float32Array | Float64Array

/** JSON whose leaves may be typed arrays. Segments and manifests are stored in this shape. Keys are never users' text. */
export type ArrayTree =
  string | number | boolean | undefined | NumberArray | readonly ArrayTree[] | { readonly [key: string]: ArrayTree }

interface ArrayReference {
  readonly $array: ArrayType
  readonly offset: number
  readonly length: number
}

/**
 * The tree's bytes, in pieces that share the arrays' memory: the arrays, each at a multiple of 8; then JSON in which
 * references stand for them; then the JSON's length in 4 bytes.
 */
export function encodeArrayTree(tree: ArrayTree): Uint8Array[] {
  const pieces: Uint8Array[] = []
  let offset = 0
  const outline = JSON.stringify(tree, function (this: Record<string, unknown>, key: string, converted: unknown) {
    // `converted` has been through toJSON, which a Buffer has.
    const value = this[key]
    if (!ArrayBuffer.isView(value)) return converted
    const padding = -value.byteLength & (ALIGNMENT - 1)
    const reference: ArrayReference = { $array: typeOf(value), offset, length: (value as NumberArray).length }
    pieces.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength), new Uint8Array(padding))
    offset += value.byteLength + padding
    return reference
  })
  const ending = Buffer.from(`${outline}\0\0\0\0`)
  ending.writeUInt32LE(ending.length - 4, ending.length - 4)
  return [...pieces, ending]
}

/** The arrays of the result are views of `bytes`, which must begin at a multiple of 8 in their buffer. */
export function decodeArrayTree(bytes: Buffer): ArrayTree {
  const outlineEnd = bytes.length - 4
  const outline = bytes.toString('utf8', outlineEnd - bytes.readUInt32LE(outlineEnd), outlineEnd)
  return JSON.parse(outline, (_key, value: unknown) => {
    if (!isReference(value)) return value
    return new ARRAY_TYPES[value.$array](bytes.buffer as ArrayBuffer, bytes.byteOffset + value.offset, value.length)
  })
}

function typeOf(array: ArrayBufferView): ArrayType {
  const type = (Object.keys(ARRAY_TYPES) as ArrayType[]).find((name) => array instanceof ARRAY_TYPES[name])
  if (!type) throw new TypeError(`Cannot store a ${array.constructor.name}`)
  return type
}

function isReference(value: unknown): value is ArrayReference {
  return typeof value === 'object' && value !== null && '$array' in value
}
