import { illegalArgument, unsupported } from '../../errors.js'
import { jsonFloat } from '../../json/java-number.js'
import { describeJson, Options } from '../../json/options.js'
import { readValue } from '../../json/parse.js'
import type { JsonReader } from '../../json/reader.js'
import { isArray, type Json, type JsonObject, RawJson } from '../../json/value.js'
import type { VectorSchema, VectorSimilarity } from '../../segment/field-schema.js'
import type { ParsedDocument } from '../../segment/parsed-document.js'
import { magnitudeOf } from '../../segment/vector/vector-column.js'
import { mappingError } from '../context.js'
import type { VectorField } from '../field.js'
import { changeable, flag, META, oneOf, type Parameter, readInteger, readText, type ValuesOf } from '../parameters.js'
import type { FieldType, ValueMapper } from './field-type.js'

export const MAX_DIMS = 4096
const UNIT_LENGTH_TOLERANCE = 1e-3

const SIMILARITIES = oneOf<VectorSimilarity>(['l2_norm', 'cosine', 'dot_product', 'max_inner_product'], 'cosine')
const INDEX_TYPES = ['hnsw', 'int8_hnsw', 'int4_hnsw', 'bbq_hnsw', 'flat', 'int8_flat', 'int4_flat', 'bbq_flat']

const DIMS: Parameter<number | undefined> = {
  read(json) {
    const dims = readInteger(json)
    if (dims >= 1 && dims <= MAX_DIMS) return dims
    throw mappingError(`The number of dimensions should be in the range [1, ${MAX_DIMS}] but was [${dims}]`)
  },
  fallback: () => undefined,
  mayChange: (from) => from === undefined,
}

const PARAMETERS = {
  element_type: { read: readElementType, fallback: () => undefined },
  dims: DIMS,
  index: flag(true),
  similarity: {
    read: SIMILARITIES.read,
    fallback: () => undefined,
    mayChange: (from, to) => (from ?? 'cosine') === (to ?? 'cosine'),
  } satisfies Parameter<VectorSimilarity | undefined>,
  index_options: changeable<JsonObject | undefined>({ read: readIndexOptions, fallback: () => undefined }),
  meta: META,
}

/** Vectors are kept whole. A quantized `index_options.type` is accepted and shown, and searched without that loss. */
export const denseVectorType: FieldType<typeof PARAMETERS> = {
  parameters: PARAMETERS,
  create: (name, values) => new VectorMapper(name, values),
}

class VectorMapper implements ValueMapper {
  readonly field: VectorField
  readonly ignoresMalformed = false
  readonly shown: JsonObject

  constructor(name: string, values: ValuesOf<typeof PARAMETERS>) {
    const { dims, index: indexed } = values
    const searchOption = (['similarity', 'index_options'] as const).find((key) => values[key] !== undefined)
    if (!indexed && searchOption) {
      throw illegalArgument(
        `Field [${searchOption}] can only be specified for a field of type [dense_vector] when it is indexed`,
      )
    }
    const similarity = indexed ? (values.similarity ?? 'cosine') : undefined
    const options =
      values.index_options ??
      (indexed && dims ? readIndexOptions({ type: dims < 384 ? 'int8_hnsw' : 'bbq_hnsw' }) : undefined)
    const graph =
      options?.m === undefined ? undefined : { links: Number(options.m), searchWidth: Number(options.ef_construction) }
    // With no similarity, this one keeps the vectors as they are, and asks nothing of them.
    const schema = dims === undefined ? undefined : { name, dims, similarity: similarity ?? 'max_inner_product', graph }
    const readVector = (json: Json): Float32Array => checkVector(decodeVector(json), schema)
    this.field = {
      kind: 'vector',
      name,
      type: 'dense_vector',
      indexed,
      docValues: false,
      stored: false,
      vectors: schema,
      readVector,
    }
    this.shown = { index: indexed, similarity, index_options: options }
  }

  indexWhole(reader: JsonReader, into: ParsedDocument): JsonObject | undefined {
    const { name, vectors: schema } = this.field
    const kind = reader.peek()
    const json = kind === 'array' ? undefined : readValue(reader)
    if (json === null) return undefined
    const vector = json === undefined ? readNumbers(reader, schema?.dims ?? 0) : decodeVector(json)
    if (!schema) return { dims: vector.length }
    if (into.vectors?.some(({ field }) => field.name === name))
      throw illegalArgument(`Field [${name}] takes one vector in a document`)
    into.addVector(schema, checkVector(vector, schema))
    return undefined
  }

  index(): never {
    throw illegalArgument(`Field [${this.field.name}] of type [dense_vector] cannot take its value from another field`)
  }

  fetch(value: Json): number | undefined {
    return value === null ? undefined : Number(value)
  }

  wholeFetcher(format: string | undefined): (json: Json) => Json[] {
    if (format !== undefined) throw unsupported(`The format [${format}] of a vector`)
    const numbers = (json: Json) =>
      isArray(json) ? json.map((item) => (item instanceof RawJson ? Number(item.text) : item)) : json
    return (json) => (json === null ? [] : Array.from(decodeVector(numbers(json)), jsonFloat))
  }
}

function readNumbers(reader: JsonReader, expected: number): Float32Array {
  let vector = new Float32Array(expected)
  let count = 0
  for (let more = reader.enterArray(); more; more = reader.nextItem()) {
    if (reader.peek() !== 'number')
      throw illegalArgument(`A vector takes numbers, and dimension [${count}] is a ${reader.peek()}`)
    if (count === MAX_DIMS) throw illegalArgument(`A vector has at most [${MAX_DIMS}] dimensions`)
    if (count === vector.length) vector = Float32Array.from({ length: MAX_DIMS }, (_, place) => vector[place])
    vector[count++] = reader.readNumber()
  }
  return count === vector.length ? vector : vector.slice(0, count)
}

/** An array of numbers, or base64 of big-endian floats. */
function decodeVector(json: Json): Float32Array {
  if (isArray(json) && json.every((value) => typeof value === 'number')) return Float32Array.from(json)
  const bytes =
    typeof json === 'string' && /^[A-Za-z0-9+/]+={0,2}$/.test(json) ? Buffer.from(json, 'base64') : undefined
  if (!bytes || bytes.length % 4 !== 0)
    throw illegalArgument(`A vector is an array of numbers or base64 of floats, not ${describeJson(json)}`)
  return new Float32Array(new Uint8Array(bytes.swap32()).buffer)
}

function checkVector(vector: Float32Array, schema: VectorSchema | undefined): Float32Array {
  if (!schema) return vector
  const { name, dims, similarity } = schema
  if (vector.length !== dims)
    throw illegalArgument(
      `The vector has a different number of dimensions [${vector.length}] than field [${name}], which has [${dims}]`,
    )
  const magnitude = magnitudeOf(vector)
  if (!Number.isFinite(Math.fround(magnitude ** 2)))
    throw illegalArgument('The vector has a value, or a length, that is too large for a float')
  if (similarity === 'cosine' && Math.fround(magnitude ** 2) === 0)
    throw illegalArgument('The [cosine] similarity does not support vectors with zero magnitude.')
  if (similarity === 'dot_product' && !isNearlyUnit(magnitude)) {
    throw illegalArgument('The [dot_product] similarity can only be used with unit-length vectors.')
  }
  return vector
}

function readElementType(json: Json): undefined {
  if (json === 'float') return undefined
  if (json === 'byte' || json === 'bit' || json === 'bfloat16') throw unsupported(`The element type [${json}]`)
  throw mappingError(`invalid element_type [${readText(json)}]`)
}

function readIndexOptions(json: Json): JsonObject {
  const options = new Options(json, '[index_options]', 'mapper_parsing_exception')
  const type = options.choice('type', INDEX_TYPES, 'mapper_parsing_exception') ?? options.missing('type')
  const graph = type.endsWith('hnsw')
    ? { m: options.integer('m') ?? 16, ef_construction: options.integer('ef_construction') ?? 100 }
    : undefined
  const confidence = type.startsWith('int') ? options.number('confidence_interval') : undefined
  const rescoring = type.includes('_') ? options.object('rescore_vector') : undefined
  options.finish()
  if (graph && (graph.m < 1 || graph.m > 512 || graph.ef_construction < 1 || graph.ef_construction > 3200)) {
    throw mappingError('[index_options] takes an [m] from 1 to 512, and an [ef_construction] from 1 to 3200')
  }
  return {
    type,
    ...graph,
    confidence_interval: confidence,
    rescore_vector: rescoring ?? (type.startsWith('bbq') ? { oversample: 3 } : undefined),
  }
}

/** Elasticsearch takes such a vector's length for 1, and does not scale it before a cosine. */
export function isNearlyUnit(magnitude: number): boolean {
  return Math.abs(magnitude ** 2 - 1) <= UNIT_LENGTH_TOLERANCE
}
