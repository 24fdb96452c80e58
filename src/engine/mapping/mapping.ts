import type { Analyzers } from '../analysis/registry.js'
import { EngineError, illegalArgument } from '../errors.js'
import { describeJson } from '../json/options.js'
import { isObject, type Json, type JsonObject } from '../json/value.js'
import { type MappingContext, mappingError } from './context.js'
import type { Field } from './field.js'
import { checkFieldAliases } from './field-aliases.js'
import { FieldMapper } from './field-mapper.js'
import { matchesGlob } from './glob.js'
import { checkLimits } from './limits.js'
import { METADATA_FIELDS, METADATA_NAMES } from './metadata-fields.js'
import { type Mapper, ObjectMapper } from './object-mapper.js'
import { mergeRootOptions, type RootOptions, rootOptionsToJson, splitRoot } from './root-options.js'
import { SourceFilter } from './source-filter.js'
import type { FieldValues } from './types/field-type.js'

export type { MappingContext }

/** The fields of an index. Immutable: a change gives a new mapping. */
export class Mapping {
  readonly analyzers: Analyzers
  readonly routingRequired: boolean
  readonly sourceEnabled: boolean
  /** Every object, field and multi-field, by its path. */
  readonly mappers: ReadonlyMap<string, Mapper>
  /** The part of `_source` that is shown. All of it is kept, since stored fields and recovery are read from it. */
  readonly keptSource: SourceFilter
  private readonly values = new Map<string, FieldValues>()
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
    this.keptSource = SourceFilter.parse(options.sourcePatterns)
    this.mappers = this.collect(root, new Map())
    for (const [name, mapper] of this.mappers) {
      if (!(mapper instanceof FieldMapper)) continue
      const { aliasOf, subFields = [] } = mapper.values
      const target = this.mappers.get(aliasOf ?? name)
      if (target instanceof FieldMapper) this.values.set(name, target.values)
      for (const subField of subFields) {
        this.values.set(subField.field.name, subField)
        this.parents.set(subField.field.name, this.parents.get(name) ?? name)
      }
    }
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
      for (const template of options.dynamicTemplates ?? []) template.check(context)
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

  /** Finds multi-fields, the keys of flattened objects, `_routing` and `_ignored` too. An alias gives its target. */
  field(name: string): Field | undefined {
    return this.valuesOf(name)?.field ?? METADATA_FIELDS.get(name)
  }

  /** The names that fit a pattern with `*`, each with its field: aliases among them, and no metadata field. */
  namedFields(pattern: string): [name: string, field: Field][] {
    const names = pattern.includes('*')
      ? [...this.values.keys()].filter((name) => matchesGlob(pattern, name))
      : [pattern]
    return names.flatMap((name) => {
      const values = this.valuesOf(name)
      return values ? [[name, values.field]] : []
    })
  }

  /** The same fields, each once. */
  fields(pattern: string): Field[] {
    return [...new Set(this.namedFields(pattern).map(([, field]) => field))]
  }

  valuesOf(name: string): FieldValues | undefined {
    const known = this.values.get(name)
    if (known) return known
    for (let dot = name.indexOf('.'); dot > 0 && dot < name.length - 1; dot = name.indexOf('.', dot + 1)) {
      const holder = this.mappers.get(name.slice(0, dot))
      if (holder instanceof FieldMapper) return holder.values.subField?.(name.slice(dot + 1))
    }
    return undefined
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
    checkFieldAliases(this)
    checkLimits(this.mappers, this.context)
    return this
  }
}

/** Whether the mapping is wrapped in a type's name, as it was before Elasticsearch 7. */
function isTyped(json: Json | undefined): boolean {
  return isObject(json) && '_doc' in json && Object.keys(json).length === 1
}
