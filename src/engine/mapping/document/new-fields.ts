import { illegalArgument } from '../../errors.js'
import { stringifyJson } from '../../json/stringify.js'
import { isArray, isNumber, type Json, type JsonObject } from '../../json/value.js'
import { DateFormat } from '../date/format.js'
import type { DetectedType } from '../dynamic-template.js'
import { FieldMapper } from '../field-mapper.js'
import { checkDepth, depthLimit, fieldLimit } from '../limits.js'
import type { Mapping } from '../mapping.js'
import { type Mapper, ObjectMapper, parseMapper } from '../object-mapper.js'
import type { RootOptions } from '../root-options.js'
import { MAX_DIMS } from '../types/dense-vector.js'
import { isJavaDouble, isJavaLong } from '../types/number-text.js'
import { FIELD_TYPES } from '../types/registry.js'
import type { DocumentValue } from './document-value.js'

const TEXT = {
  type: 'string',
  usual: { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: 256 } } },
} as const
const LONG = { type: 'long', usual: { type: 'long' } } as const
const DOUBLE = { type: 'double', usual: { type: 'float' } } as const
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

  /** A template may map an object as a field, such as a point. */
  addObject(parent: ObjectMapper, key: string): Mapper {
    return this.add(parent, this.parse(parent, key, this.templated(parent, key, 'object') ?? { type: 'object' }))
  }

  /** The first value that a field has decides its type. */
  addField(parent: ObjectMapper, key: string, value: DocumentValue): Mapper {
    const { type, usual } = detect(value, this.mapping.options)
    const templated = this.templated(parent, key, type)
    const keepsFormat = type === 'date' && String(templated?.type).startsWith('date') && !templated?.format
    return this.add(parent, this.parse(parent, key, keepsFormat ? { ...usual, ...templated } : (templated ?? usual)))
  }

  /**
   * Returns a field that takes the array as one value, or `undefined` if its items are to be mapped. With no template,
   * a long array that begins with a fraction is taken for a vector.
   */
  addArray(parent: ObjectMapper, key: string, array: Json): FieldMapper | undefined {
    const isVector =
      isArray(array) &&
      array.length >= MIN_GUESSED_DIMS &&
      array.length <= MAX_DIMS &&
      array.every(isNumber) &&
      !/^-?\d+$/.test(stringifyJson(array[0])) &&
      !this.templated(parent, key, 'double')
    const definition = isVector ? { type: 'dense_vector', dims: array.length } : this.templated(parent, key, 'object')
    if (!definition || !FIELD_TYPES.has(String(definition.type))) return undefined
    const mapper = this.parse(parent, key, definition)
    return mapper instanceof FieldMapper && mapper.values.indexWhole ? this.add(parent, mapper) : undefined
  }

  /** Adds parameters to a field that exists. */
  settle(field: FieldMapper, parameters: JsonObject): void {
    const parent = new ObjectMapper('', field.path.slice(0, Math.max(0, field.path.length - field.key.length - 1)))
    this.add(parent, this.parse(parent, field.key, { ...field.toJson(), ...parameters }))
  }

  extendedMapping(): Mapping {
    return this.count === 0 ? this.mapping : this.mapping.extend(this.additionsUnder(this.mapping.root))
  }

  private templated(parent: ObjectMapper, key: string, type: DetectedType): JsonObject | undefined {
    const path = parent.childPath(key)
    return this.mapping.options.dynamicTemplates
      ?.find((template) => template.matches(key, path, type))
      ?.definitionFor(key, type)
  }

  private parse(parent: ObjectMapper, key: string, definition: JsonObject): Mapper {
    return parseMapper(key, parent.childPath(key), definition, this.mapping.context)
  }

  private add<Added extends Mapper>(parent: ObjectMapper, mapper: Added): Added {
    if (mapper instanceof ObjectMapper) checkDepth(mapper, depthLimit(this.mapping.context))
    this.count += 1 + (mapper instanceof FieldMapper ? mapper.multiFields.length : 0)
    const limit = fieldLimit(this.mapping.context)
    if (this.mapping.mappers.size + this.count > limit) {
      throw illegalArgument(
        `Limit of total fields [${limit}] has been exceeded while adding new fields [${this.count}]`,
      )
    }
    const siblings = this.added.get(parent.path) ?? new Map()
    this.added.set(parent.path, siblings.set(mapper.key, mapper))
    return mapper
  }

  private additionsUnder(object: ObjectMapper): ObjectMapper {
    const children = new Map(this.added.get(object.path))
    for (const child of [...object.children.values(), ...children.values()]) {
      if (!(child instanceof ObjectMapper)) continue
      const additions = this.additionsUnder(child)
      if (additions.children.size > 0)
        children.set(child.key, children.has(child.key) ? child.merge(additions) : additions)
    }
    return new ObjectMapper(object.key, object.path, {}, children)
  }
}

/** What a value is taken for, and how it is mapped when no template applies. */
function detect(value: DocumentValue, options: RootOptions): { type: DetectedType; usual: JsonObject } {
  if (value.kind === 'number') return value.integral ? LONG : DOUBLE
  if (value.kind !== 'string') return { type: 'boolean', usual: { type: 'boolean' } }
  const text = value.text()
  // A year alone is a valid date, but a string of digits is far more often something else.
  if (isJavaDouble(text)) {
    if (!options.numericDetection) return TEXT
    return isJavaLong(text) ? LONG : DOUBLE
  }
  if (options.dateDetection === false) return TEXT
  const patterns = options.dynamicDateFormats ?? [ISO_DATE, SLASHED_DATE]
  const format = patterns.find((pattern) => DateFormat.of(pattern).tryParse(text) !== undefined)
  if (format === undefined) return TEXT
  if (options.dynamicDateFormats) return { type: 'date', usual: { type: 'date', format } }
  return { type: 'date', usual: format === ISO_DATE ? { type: 'date' } : { type: 'date', format, locale: '' } }
}
