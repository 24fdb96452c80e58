import { illegalArgument } from '../../errors.js'
import { stringifyJson } from '../../json/stringify.js'
import { isArray, type Json, type JsonObject, RawJson } from '../../json/value.js'
import { DateFormat } from '../date/format.js'
import { FieldMapper } from '../field-mapper.js'
import { checkDepth, depthLimit, fieldLimit } from '../limits.js'
import type { Mapping } from '../mapping.js'
import { type Mapper, ObjectMapper } from '../object-mapper.js'
import type { RootOptions } from '../root-options.js'
import { MAX_DIMS } from '../types/dense-vector.js'
import { isJavaDouble, isJavaLong } from '../types/number-text.js'
import type { DocumentValue } from './document-value.js'

const TEXT = { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: 256 } } }
const MIN_GUESSED_DIMS = 128
const ISO_DATE = 'strict_date_optional_time'
const SLASHED_DATE = 'yyyy/MM/dd HH:mm:ss||yyyy/MM/dd||epoch_millis'

/** The fields that one document adds to a mapping. They join it only when the whole document has been read. */
export class NewFields {
  /** By the path of their parent, then by key. */
  private readonly added = new Map<string, Map<string, Mapper>>()
  private count = 0

  constructor(private readonly mapping: Mapping) {}

  find(parent: ObjectMapper, key: string): Mapper | undefined {
    return this.added.get(parent.path)?.get(key)
  }

  addObject(parent: ObjectMapper, key: string): ObjectMapper {
    const object = new ObjectMapper(key, parent.childPath(key))
    checkDepth(object, depthLimit(this.mapping.context))
    this.add(parent, object, 1)
    return object
  }

  /** The first value that a field has decides its type. */
  addField(parent: ObjectMapper, key: string, value: DocumentValue): FieldMapper {
    return this.define(parent, key, guessDefinition(value, this.mapping.options))
  }

  /** A long array that begins with a fraction is taken for a vector. Returns `undefined` for any other. */
  addVector(parent: ObjectMapper, key: string, array: Json): FieldMapper | undefined {
    const isVector =
      isArray(array) &&
      array.length >= MIN_GUESSED_DIMS &&
      array.length <= MAX_DIMS &&
      array.every(isNumber) &&
      !/^-?\d+$/.test(stringifyJson(array[0]))
    return isVector ? this.define(parent, key, { type: 'dense_vector', dims: array.length }) : undefined
  }

  /** Adds parameters to a field that exists. */
  settle(field: FieldMapper, parameters: JsonObject): void {
    const parentPath = field.path.slice(0, Math.max(0, field.path.length - field.key.length - 1))
    this.define(new ObjectMapper('', parentPath), field.key, { ...field.toJson(), ...parameters })
  }

  extendedMapping(): Mapping {
    return this.count === 0 ? this.mapping : this.mapping.extend(this.additionsUnder(this.mapping.root))
  }

  private define(parent: ObjectMapper, key: string, definition: JsonObject): FieldMapper {
    const field = FieldMapper.parse(key, parent.childPath(key), definition, this.mapping.context)
    this.add(parent, field, 1 + field.multiFields.length)
    return field
  }

  private add(parent: ObjectMapper, mapper: Mapper, size: number): void {
    this.count += size
    const limit = fieldLimit(this.mapping.context)
    if (this.mapping.mappers.size + this.count > limit) {
      throw illegalArgument(
        `Limit of total fields [${limit}] has been exceeded while adding new fields [${this.count}]`,
      )
    }
    const siblings = this.added.get(parent.path) ?? new Map()
    this.added.set(parent.path, siblings.set(mapper.key, mapper))
  }

  private additionsUnder(object: ObjectMapper): ObjectMapper {
    const children = new Map(this.added.get(object.path))
    for (const child of [...object.children.values(), ...children.values()]) {
      if (!(child instanceof ObjectMapper)) continue
      const additions = this.additionsUnder(child)
      if (additions.children.size > 0) children.set(child.key, additions)
    }
    return new ObjectMapper(object.key, object.path, {}, children)
  }
}

function isNumber(json: Json): boolean {
  return typeof json === 'number' || json instanceof RawJson
}

function guessDefinition(value: DocumentValue, options: RootOptions): JsonObject {
  if (value.kind === 'number') return { type: value.integral ? 'long' : 'float' }
  if (value.kind !== 'string') return { type: 'boolean' }
  const text = value.text()
  // A year alone is a valid date, but a string of digits is far more often something else.
  if (isJavaDouble(text)) return options.numericDetection ? { type: isJavaLong(text) ? 'long' : 'float' } : TEXT
  if (options.dateDetection === false) return TEXT
  const patterns = options.dynamicDateFormats ?? [ISO_DATE, SLASHED_DATE]
  const format = patterns.find((pattern) => DateFormat.of(pattern).tryParse(text) !== undefined)
  if (format === undefined) return TEXT
  if (options.dynamicDateFormats) return { type: 'date', format }
  return format === ISO_DATE ? { type: 'date' } : { type: 'date', format, locale: '' }
}
