import { EngineError, illegalArgument, unsupported } from '../errors.js'
import { describeJson } from '../json/options.js'
import { stringifyJson } from '../json/stringify.js'
import { isObject, type Json, type JsonObject } from '../json/value.js'
import { type MappingContext, mappingError } from './context.js'
import { MemberTable } from './document/member-table.js'
import { byKey, FieldMapper, isEmptyList } from './field-mapper.js'
import { readBoolean, readText } from './parameters.js'

export type Mapper = ObjectMapper | FieldMapper

/** What becomes of a field that the mapping lacks. */
export type Dynamic = 'true' | 'false' | 'strict'

export interface ObjectOptions {
  /** When unset, it is that of the enclosing object. */
  readonly dynamic?: Dynamic
  readonly enabled?: boolean
  /** Whether each of its objects is indexed as a hidden document of its own. */
  readonly nested?: boolean
  readonly includeInParent?: boolean
  readonly includeInRoot?: boolean
}

/** Far above any depth limit that makes sense, and far below what would overflow the stack. */
const MAX_PATH_PARTS = 500

/** An object of a mapping, or its root, whose path is empty. Immutable, so a merge shares what it leaves alone. */
export class ObjectMapper {
  private memberTable: MemberTable | undefined

  constructor(
    readonly key: string,
    readonly path: string,
    readonly options: ObjectOptions = {},
    readonly children: ReadonlyMap<string, Mapper> = new Map(),
  ) {}

  static parse(key: string, path: string, json: JsonObject, context: MappingContext): ObjectMapper {
    const { include_in_parent: inParent, include_in_root: inRoot, ...withoutNesting } = json
    const nested = json.type === undefined ? undefined : json.type === 'nested'
    const { type, dynamic, enabled, properties, subobjects, ...unknown } = nested ? withoutNesting : json
    if (subobjects !== undefined && String(subobjects) !== 'true')
      throw unsupported('The mapping parameter [subobjects]')
    const extras = Object.entries(path === '' && type !== undefined ? { type, ...unknown } : unknown)
    if (extras.length > 0) {
      const listed = extras.map(([name, value]) => `[${name} : ${stringifyJson(value ?? null)}]`).join(' ')
      const owner = path === '' ? 'Root mapping definition' : `Mapping definition for [${key}]`
      throw mappingError(`${owner} has unsupported parameters:  ${listed}`)
    }
    const options = {
      dynamic: dynamic === undefined ? undefined : readDynamic(dynamic),
      enabled: enabled === undefined ? undefined : readBoolean(enabled),
      nested,
      includeInParent: inParent === undefined ? undefined : readBoolean(inParent),
      includeInRoot: inRoot === undefined ? undefined : readBoolean(inRoot),
    }
    return new ObjectMapper(key, path, options, parseProperties(path, properties, context))
  }

  /** Finds children by the bytes of a document's keys. */
  get members(): MemberTable {
    this.memberTable ??= new MemberTable(this.children)
    return this.memberTable
  }

  childPath(key: string): string {
    return joinPath(this.path, key)
  }

  merge(update: ObjectMapper): ObjectMapper {
    const { dynamic = this.options.dynamic, enabled = this.options.enabled } = update.options
    if ((enabled ?? true) !== (this.options.enabled ?? true)) {
      const reason = `the [enabled] parameter can't be updated for the object mapping [${this.path || '_doc'}]`
      throw new EngineError('mapper_exception', reason)
    }
    this.checkSameNesting(update.options)
    const children = new Map(this.children)
    for (const child of update.children.values()) addChild(children, child)
    return new ObjectMapper(this.key, this.path, { ...this.options, dynamic, enabled }, children)
  }

  toJson(): JsonObject {
    const json: Record<string, Json> = {}
    if (this.children.size === 0 && this.path !== '') json.type = 'object'
    if (this.options.nested) json.type = 'nested'
    if (this.options.includeInParent) json.include_in_parent = true
    if (this.options.includeInRoot) json.include_in_root = true
    if (this.options.dynamic) json.dynamic = this.options.dynamic
    if (this.options.enabled === false) json.enabled = false
    if (this.children.size > 0) json.properties = byKey(this.children.values())
    return json
  }

  private checkSameNesting(update: ObjectOptions): void {
    const changed = (['nested', 'includeInParent', 'includeInRoot'] as const).find(
      (key) => update[key] !== undefined && update[key] !== (this.options[key] ?? false),
    )
    if (changed === 'nested')
      throw illegalArgument(`can't merge a non-nested mapping [${this.path}] with a nested mapping`)
    if (changed) throw illegalArgument(`[include_in_parent] and [include_in_root] of [${this.path}] can't be updated`)
  }
}

/** The parts of a dotted field name. Dots at its end mean nothing. */
export function splitName(name: string): string[] {
  if (name === '') throw illegalArgument('field name cannot be an empty string')
  const parts = name.split('.')
  while (parts.at(-1) === '') parts.pop()
  if (parts.length === 0) throw illegalArgument('field name cannot contain only dots')
  if (parts.length > MAX_PATH_PARTS) throw illegalArgument(`field name has more than ${MAX_PATH_PARTS} parts`)
  if (parts.some((part) => part.trim() === '')) {
    throw illegalArgument(`field name cannot contain only whitespace: ['${name}']`)
  }
  return parts
}

function joinPath(parent: string, key: string): string {
  return parent === '' ? key : `${parent}.${key}`
}

function addChild(children: Map<string, Mapper>, added: Mapper): void {
  const existing = children.get(added.key)
  if (!existing) children.set(added.key, added)
  else if (existing instanceof ObjectMapper && added instanceof ObjectMapper)
    children.set(added.key, existing.merge(added))
  else if (existing instanceof FieldMapper && added instanceof FieldMapper)
    children.set(added.key, existing.merge(added))
  else throw illegalArgument(`can't merge a non object mapping [${added.path}] with an object mapping`)
}

function parseProperties(path: string, json: Json | undefined, context: MappingContext): Map<string, Mapper> {
  const children = new Map<string, Mapper>()
  if (json === undefined || isEmptyList(json)) return children
  if (!isObject(json)) throw new EngineError('parse_exception', 'properties must be a map type')
  for (const [name, definition] of Object.entries(json)) {
    if (isEmptyList(definition)) continue
    if (!isObject(definition)) {
      throw mappingError(`Expected map for property [fields] on field [${name}] but got ${describeJson(definition)}`)
    }
    addChild(children, parseChild(path, splitName(name), definition, context))
  }
  return children
}

function parseChild(parentPath: string, parts: string[], json: JsonObject, context: MappingContext): Mapper {
  const [key, ...rest] = parts
  const path = joinPath(parentPath, key)
  if (path.split('.').length > MAX_PATH_PARTS) throw illegalArgument(`field name has more than ${MAX_PATH_PARTS} parts`)
  if (rest.length > 0)
    return new ObjectMapper(key, path, {}, new Map([[rest[0], parseChild(path, rest, json, context)]]))
  return parseMapper(key, path, json, context)
}

export function parseMapper(key: string, path: string, json: JsonObject, context: MappingContext): Mapper {
  const keys = Object.keys(json)
  const impliesObject = 'properties' in json || (keys.length === 1 && 'enabled' in json)
  const type = json.type ?? (impliesObject ? 'object' : undefined)
  return type === 'object' || type === 'nested'
    ? ObjectMapper.parse(key, path, json, context)
    : FieldMapper.parse(key, path, json, context)
}

function readDynamic(json: Json): Dynamic {
  const word = readText(json).toLowerCase()
  if (word === 'runtime') throw unsupported('[dynamic: runtime]')
  if (word === 'strict') return word
  return readBoolean(json) ? 'true' : 'false'
}
