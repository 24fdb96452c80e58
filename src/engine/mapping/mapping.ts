import type { Analyzers } from '../analysis/registry.js'
import { EngineError, illegalArgument } from '../errors.js'
import { describeJson } from '../json/options.js'
import { isObject, type Json, type JsonObject } from '../json/value.js'
import { type MappingContext, mappingError } from './context.js'
import type { Field } from './field.js'
import { FieldMapper } from './field-mapper.js'
import { matchesGlob } from './glob.js'
import { checkLimits } from './limits.js'
import { IGNORED_FIELD, METADATA_NAMES, ROUTING_FIELD } from './metadata-fields.js'
import { type Mapper, ObjectMapper } from './object-mapper.js'
import { mergeRootOptions, type RootOptions, rootOptionsToJson, splitRoot } from './root-options.js'

export type { MappingContext }

/** The fields of an index. Immutable: a change gives a new mapping. */
export class Mapping {
  readonly analyzers: Analyzers
  readonly routingRequired: boolean
  readonly sourceEnabled: boolean
  /** Every object, field and multi-field, by its path. */
  readonly mappers: ReadonlyMap<string, Mapper>
  /** For each multi-field, the field of `_source` that it gets its values from. */
  private readonly parents = new Map<string, string>()
  /** For each target of `copy_to`, the fields that name it. */
  private readonly copiedFrom = new Map<string, string[]>()

  private constructor(
    readonly root: ObjectMapper,
    readonly options: RootOptions,
    readonly context: MappingContext,
  ) {
    this.analyzers = context.analyzers
    this.routingRequired = options.routingRequired ?? false
    this.sourceEnabled = options.sourceEnabled ?? true
    this.mappers = this.collect(root, new Map())
  }

  /** Reads the mapping of a new index. */
  static parse(json: Json | undefined, context: MappingContext): Mapping {
    if (isTyped(json)) throw illegalArgument('The mapping definition cannot be nested under a type')
    return Mapping.restore(json, context).validated()
  }

  /** Reads what `toJson` gave. Limits are not checked, as they may have been lowered since. */
  static restore(json: Json | undefined, context: MappingContext): Mapping {
    try {
      if (json !== undefined && !isObject(json)) throw mappingError(`it must be an object, not ${describeJson(json)}`)
      const { options, object } = splitRoot(json ?? {})
      return new Mapping(ObjectMapper.parse('_doc', '', object, context), options, context)
    } catch (error) {
      throw error instanceof EngineError ? mappingError(`Failed to parse mapping: ${error.message}`, error) : error
    }
  }

  merge(update: Json): Mapping {
    if (isTyped(update)) throw illegalArgument('Types cannot be provided in put mapping requests')
    const parsed = Mapping.restore(update, this.context)
    // An index that has no mapping yet has nothing to conflict with, not even the defaults.
    if (this.mappers.size === 0 && Object.keys(this.toJson()).length === 0) return parsed.validated()
    const { root, options } = parsed
    return new Mapping(this.root.merge(root), mergeRootOptions(this.options, options), this.context).validated()
  }

  /** Adds the fields that a document brought. */
  extend(additions: ObjectMapper): Mapping {
    return new Mapping(this.root.merge(additions), this.options, this.context).validated()
  }

  /** As `GET _mapping` shows it. */
  toJson(): JsonObject {
    const { properties, ...objectOptions } = this.root.toJson()
    return { ...objectOptions, ...rootOptionsToJson(this.options), ...(properties ? { properties } : {}) }
  }

  /** Finds multi-fields, `_routing` and `_ignored` too. */
  field(name: string): Field | undefined {
    const mapper = this.mappers.get(name)
    if (mapper instanceof FieldMapper) return mapper.field
    return name === ROUTING_FIELD.name ? ROUTING_FIELD : name === IGNORED_FIELD.name ? IGNORED_FIELD : undefined
  }

  /** The fields whose names fit a pattern with `*`, but for the metadata fields. */
  fields(pattern: string): Field[] {
    const candidates = pattern.includes('*') ? this.mappers.values() : [this.mappers.get(pattern)]
    const fields: Field[] = []
    for (const mapper of candidates) {
      if (mapper instanceof FieldMapper && matchesGlob(pattern, mapper.path)) fields.push(mapper.field)
    }
    return fields
  }

  isObject(path: string): boolean {
    return this.mappers.get(path) instanceof ObjectMapper
  }

  /** Where in `_source` a field's values are. */
  sourcePaths(fieldName: string): string[] {
    const path = this.parents.get(fieldName) ?? fieldName
    return [path, ...(this.copiedFrom.get(path) ?? [])]
  }

  private collect(mapper: Mapper, found: Map<string, Mapper>): Map<string, Mapper> {
    const children = mapper instanceof ObjectMapper ? mapper.children.values() : mapper.multiFields
    for (const child of children) {
      found.set(child.path, child)
      if (mapper instanceof FieldMapper) this.parents.set(child.path, mapper.path)
      for (const target of child instanceof FieldMapper ? child.copyTo : []) {
        this.copiedFrom.set(target, [...(this.copiedFrom.get(target) ?? []), child.path])
      }
      this.collect(child, found)
    }
    return found
  }

  private validated(): this {
    for (const name of METADATA_NAMES) {
      if (this.mappers.has(name)) throw mappingError(`Field [${name}] is defined more than once`)
    }
    for (const target of this.copiedFrom.keys()) {
      if (this.parents.has(target))
        throw illegalArgument(`[copy_to] may not be used to copy to a multi-field: [${target}]`)
      if (this.isObject(target))
        throw illegalArgument(`Cannot copy to field [${target}] since it is mapped as an object`)
    }
    checkLimits(this.mappers, this.context)
    return this
  }
}

/** Whether the mapping is wrapped in a type's name, as it was before Elasticsearch 7. */
function isTyped(json: Json | undefined): boolean {
  return isObject(json) && '_doc' in json && Object.keys(json).length === 1
}
