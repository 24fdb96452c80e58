import { isRecord } from '../../protocol/json.js'
import type { FieldMapping, IndexMapping } from '../../protocol/replies.js'
import { isExact } from './field-type.js'

type Path = readonly string[]
type Convert = (value: unknown) => unknown

/** Converts the few kinds of value whose JSON is not what their type promises. Other fields cost nothing. */
export class DocumentCodec {
  private readonly readers: [Path, Convert][] = []
  private readonly floatVectors: Path[] = []
  /** Elasticsearch 9 leaves vectors out of a source unless a filter names them. */
  hasVectors = false

  constructor(mapping: IndexMapping) {
    this.collect(mapping.properties, [])
  }

  get changesSources(): boolean {
    return this.readers.length > 0
  }

  /** Changes a source that has just been parsed, in place. That of a nested hit is one object of the field at `within`. */
  decode(source: unknown, within: Path = []): void {
    if (!isRecord(source)) return
    for (const [path, read] of this.readers) {
      const name = path[within.length]
      if (!Object.hasOwn(source, name) || !within.every((step, depth) => step === path[depth])) continue
      source[name] = convertAt(source[name], path, read, within.length + 1)
    }
  }

  /** A copy in which each `Float32Array` is base64: a third of the bytes of decimals, and much quicker to parse. */
  packVectors(document: unknown): unknown {
    return this.floatVectors.reduce((packed, path) => convertAt(packed, path, packVector), document)
  }

  private collect(properties: Readonly<Record<string, FieldMapping>> = {}, parent: Path): void {
    for (const [name, mapping] of Object.entries(properties)) {
      const path = [...parent, name]
      if (isExact(mapping)) this.readers.push([path, toBigint])
      if (mapping.type === 'double' || mapping.type === 'float') this.readers.push([path, toNumber])
      if (mapping.type === 'dense_vector') this.hasVectors = true
      if (mapping.type === 'dense_vector' && (mapping.element_type ?? 'float') === 'float') {
        this.floatVectors.push(path)
        this.readers.push([path, unpackVector])
      }
      this.collect(mapping.properties, path)
    }
  }
}

/** Copies only what it changes. */
function convertAt(value: unknown, path: Path, convert: Convert, depth = 0): unknown {
  if (depth === path.length) return convert(value)
  if (Array.isArray(value)) return value.map((item) => convertAt(item, path, convert, depth))
  if (!isRecord(value)) return value
  const member = value[path[depth]]
  const converted = convertAt(member, path, convert, depth + 1)
  return converted === member ? value : { ...value, [path[depth]]: converted }
}

function toBigint(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toBigint)
  const integral = Number.isInteger(value) || (typeof value === 'string' && /^-?\d+$/.test(value))
  return integral ? BigInt(value as number | string) : value
}

/** A large float is written without a point, and so is parsed as a bigint. */
function toNumber(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toNumber)
  return typeof value === 'bigint' ? Number(value) : value
}

function packVector(value: unknown): unknown {
  // One that holds NaN is left for the JSON codec to refuse by name.
  if (!(value instanceof Float32Array) || !value.every(Number.isFinite)) return value
  const bytes = new Uint8Array(value.byteLength)
  const bigEndian = new DataView(bytes.buffer)
  for (let place = 0; place < value.length; place++) bigEndian.setFloat32(place * 4, value[place])
  return globalThis.Buffer?.from(bytes.buffer).toString('base64') ?? btoa(String.fromCharCode(...bytes))
}

function unpackVector(value: unknown): unknown {
  if (typeof value !== 'string') return value
  const bigEndian = new DataView(Uint8Array.from(atob(value), (byte) => byte.charCodeAt(0)).buffer)
  return Array.from({ length: bigEndian.byteLength / 4 }, (_, place) => bigEndian.getFloat32(place * 4))
}
