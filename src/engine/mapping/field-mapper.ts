import { illegalArgument, unsupported } from '../errors.js'
import { stringifyJson } from '../json/stringify.js'
import { asList, emptyObject, isArray, isObject, type Json, type JsonObject } from '../json/value.js'
import { type MappingContext, mappingError } from './context.js'
import type { Field } from './field.js'
import { readText } from './parameters.js'
import type { FieldType, ValueMapper } from './types/field-type.js'
import { FIELD_TYPES, MISSING_TYPES } from './types/registry.js'

const STRUCTURAL_KEYS = new Set(['type', 'fields', 'copy_to'])

/** A leaf of a mapping: a field with its parameters, and the other fields that its values go to. Immutable. */
export class FieldMapper {
  private constructor(
    /** The last part of its path. */
    readonly key: string,
    readonly values: ValueMapper,
    readonly multiFields: readonly FieldMapper[],
    readonly copyTo: readonly string[],
    /** Every parameter, defaults included. */
    private readonly parameters: JsonObject,
    private readonly shown: JsonObject,
  ) {}

  static parse(key: string, path: string, json: JsonObject, context: MappingContext): FieldMapper {
    const type = findType(key, json.type)
    for (const name of Object.keys(json)) {
      if (STRUCTURAL_KEYS.has(name) || Object.hasOwn(type.parameters, name)) continue
      throw mappingError(`unknown parameter [${name}] on mapper [${key}] of type [${json.type}]`)
    }
    const parameters: Record<string, Json | undefined> = {}
    const shown: Record<string, Json | undefined> = {}
    for (const [name, parameter] of Object.entries(type.parameters)) {
      const given = json[name]
      if (given === null && !parameter.acceptsNull) {
        throw mappingError(`[${name}] on mapper [${key}] of type [${json.type}] must not have a [null] value`)
      }
      const fallback = parameter.fallback(context)
      const value = given === undefined ? fallback : parameter.read(given, name)
      parameters[name] = value
      if (value !== fallback || (given !== undefined && parameter.shownIfGiven)) shown[name] = value
    }
    const values = type.create(path, parameters, context)
    const onward = ['fields', 'copy_to'].find((name) => name in json)
    if (onward && values.subField) throw illegalArgument(`${json.type} field [${key}] does not support [${onward}]`)
    if (onward && values.aliasOf !== undefined) throw mappingError(`alias field [${key}] does not support [${onward}]`)
    if (values.indexWhole && parseCopyTo(json.copy_to).length > 0)
      throw unsupported(`[copy_to] on the ${json.type} field [${key}]`)
    const multiFields = parseMultiFields(path, json.fields, context)
    return new FieldMapper(key, values, multiFields, parseCopyTo(json.copy_to), parameters, {
      ...shown,
      ...values.shown,
    })
  }

  get field(): Field {
    return this.values.field
  }

  get path(): string {
    return this.field.name
  }

  /** The update's parameters replace these, its defaults too. Multi-fields are only ever added. */
  merge(update: FieldMapper): FieldMapper {
    const { name, type } = this.field
    if (update.field.type !== type) {
      throw illegalArgument(`mapper [${name}] cannot be changed from type [${type}] to [${update.field.type}]`)
    }
    const conflicts: string[] = []
    for (const [parameterName, parameter] of Object.entries(findType(this.key, type).parameters)) {
      const [from, to] = [this.parameters[parameterName], update.parameters[parameterName]]
      if (stringifyJson(from ?? null) === stringifyJson(to ?? null) || parameter.mayChange?.(from, to)) continue
      conflicts.push(`Cannot update parameter [${parameterName}] from [${from ?? null}] to [${to ?? null}]`)
    }
    if (conflicts.length > 0) {
      throw illegalArgument(`Mapper for [${name}] conflicts with existing mapper:\n\t${conflicts.join('\n\t')}`)
    }
    const multiFields = new Map(this.multiFields.map((multiField) => [multiField.key, multiField]))
    for (const added of update.multiFields)
      multiFields.set(added.key, multiFields.get(added.key)?.merge(added) ?? added)
    const { values, copyTo, parameters, shown } = update
    return new FieldMapper(this.key, values, [...multiFields.values()], copyTo, parameters, shown)
  }

  toJson(): JsonObject {
    const json: Record<string, Json | undefined> = { type: this.field.type }
    for (const [name, value] of Object.entries(this.shown)) {
      if (value !== undefined) json[name] = value
    }
    if (this.multiFields.length > 0) json.fields = byKey(this.multiFields)
    if (this.copyTo.length > 0) json.copy_to = this.copyTo
    return json
  }
}

/** The JSON of several mappers, in order of name. */
export function byKey(mappers: Iterable<{ readonly key: string; toJson(): JsonObject }>): JsonObject {
  const json = emptyObject()
  for (const mapper of [...mappers].sort((left, right) => (left.key < right.key ? -1 : 1))) {
    json[mapper.key] = mapper.toJson()
  }
  return json
}

/** Some clients write an empty object as `[]`. */
export function isEmptyList(json: Json | undefined): boolean {
  return isArray(json) && json.length === 0
}

function findType(key: string, json: Json | undefined): FieldType {
  if (json === undefined || json === null) throw mappingError(`No type specified for field [${key}]`)
  const name = readText(json)
  const type = FIELD_TYPES.get(name)
  if (type) return type
  if (MISSING_TYPES.has(name)) throw unsupported(`The field type [${name}] of [${key}]`)
  throw mappingError(`The mapper type [${name}] declared on field [${key}] does not exist.`)
}

function parseMultiFields(path: string, json: Json | undefined, context: MappingContext): FieldMapper[] {
  if (json === undefined || isEmptyList(json)) return []
  if (!isObject(json)) throw mappingError(`expected map for property [fields] on field [${path}]`)
  return Object.entries(json).map(([key, definition]) => {
    if (key.includes('.'))
      throw mappingError(`Field name [${key}] which is a multi field of [${path}] cannot contain '.'`)
    if (!isObject(definition)) throw mappingError(`illegal field [${key}], only fields can be specified inside fields`)
    if (definition.type === 'object' || definition.type === 'nested' || definition.type === 'alias') {
      throw mappingError(`Type [${definition.type}] cannot be used in multi field`)
    }
    if (definition.fields !== undefined) {
      throw mappingError(`Encountered a multi-field [${key}] which itself contains a multi-field`)
    }
    if (definition.copy_to !== undefined && !isEmptyList(definition.copy_to)) {
      throw illegalArgument(`[copy_to] may not be used to copy from a multi-field: [${path}.${key}]`)
    }
    return FieldMapper.parse(key, `${path}.${key}`, definition, context)
  })
}

function parseCopyTo(json: Json | undefined): string[] {
  if (json === undefined) return []
  const targets = asList(json)
  if (targets.includes(null)) throw mappingError('[copy_to] must not have a [null] value')
  return targets.map(readText)
}
