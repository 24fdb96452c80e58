import { LimberError, ResponseError } from '../protocol/errors.js'
import { isRecord } from '../protocol/json.js'
import type { FieldMapping, IndexDescription, IndexMapping } from '../protocol/replies.js'
import { hasType, type IndexContext } from './index-context.js'
import type { CallOptions } from './requester.js'

export interface EnsureResult {
  readonly created: boolean
  /** The paths of the fields that an existing index gained. Documents already stored are not indexed under them. */
  readonly added: readonly string[]
}

/** The index exists, and differs from its definition in a way that needs the documents indexed again. */
export class MappingConflictError extends LimberError {
  override name = 'MappingConflictError'

  constructor(
    index: string,
    /** One sentence for each difference. */
    readonly conflicts: readonly string[],
    cause?: unknown,
  ) {
    const advice =
      'Nothing was changed. Call migrate() to rebuild the index to its definition, or change the definition back.'
    super(`The index "${index}" cannot take its definition: ${conflicts.join('; ')}. ${advice}`, { cause })
  }
}

export async function ensure(index: IndexContext, options: CallOptions): Promise<EnsureResult> {
  const { requester, path, definition } = index
  const { name, mappings, settings } = definition
  let existing = await describe(index, options)
  if (!existing) {
    try {
      const create = { method: 'PUT', path, body: { mappings, settings }, endpoint: 'indices.create', repeatable: true }
      await requester.call(create, options)
      return { created: true, added: [] }
    } catch (error) {
      if (!hasType(error, 'resource_already_exists_exception')) throw error
      existing = (await describe(index, options)) ?? {}
    }
  }

  const differences: Differences = { added: new Set(), conflicts: [], changed: false }
  for (const description of Object.values(existing)) {
    compare(mappings, description.mappings, '', differences)
    differences.conflicts.push(...analysisConflicts(settings, description))
  }
  if (differences.conflicts.length > 0) throw new MappingConflictError(name, differences.conflicts)
  if (differences.changed || differences.added.size > 0) await putMapping(index, options)
  return { created: false, added: [...differences.added] }
}

/** By concrete index, since the name may be an alias. Undefined if there is none. */
export async function describe(
  { requester, path }: IndexContext,
  options: CallOptions,
): Promise<Record<string, IndexDescription> | undefined> {
  try {
    return await requester.call({ method: 'GET', path, endpoint: 'indices.get' }, options)
  } catch (error) {
    if (hasType(error, 'index_not_found_exception')) return undefined
    throw error
  }
}

/** Only the server knows which options can change in place, so it decides. It applies all of a mapping or none. */
async function putMapping({ requester, path, definition }: IndexContext, options: CallOptions): Promise<void> {
  try {
    const body = definition.mappings
    await requester.call({ method: 'PUT', path: `${path}/_mapping`, body, endpoint: 'indices.put_mapping' }, options)
  } catch (error) {
    if (!(error instanceof ResponseError) || error.type !== 'illegal_argument_exception') throw error
    throw new MappingConflictError(definition.name, [error.reason.replace(/\s+/g, ' ')], error)
  }
}

interface Differences {
  readonly added: Set<string>
  readonly conflicts: string[]
  changed: boolean
}

function compare(
  wanted: FieldMapping | IndexMapping,
  actual: FieldMapping | IndexMapping,
  prefix: string,
  found: Differences,
): void {
  const [wantedOptions, wantedFields] = split(wanted)
  const [actualOptions, actualFields] = split(actual)
  // The top of a mapping keeps what a definition leaves out. A field loses it.
  const names = Object.keys(prefix === '' ? wantedOptions : { ...wantedOptions, ...actualOptions })
  if (names.some((name) => canonical(wantedOptions[name]) !== canonical(actualOptions[name]))) found.changed = true

  for (const [name, field] of Object.entries(wantedFields)) {
    const present = name.split('.').reduce(childNamed, { properties: actualFields })
    const [type, presentType] = [field.type ?? 'object', present?.type ?? 'object']
    if (!present) found.added.add(prefix + name)
    else if (type === presentType) compare(field, present, `${prefix}${name}.`, found)
    else found.conflicts.push(`"${prefix}${name}" is ${presentType} in the index, and ${type} in the definition`)
  }
}

function childNamed(parent: FieldMapping | undefined, name: string): FieldMapping | undefined {
  return parent?.properties && Object.hasOwn(parent.properties, name) ? parent.properties[name] : undefined
}

function split(
  mapping: FieldMapping | IndexMapping,
): [Record<string, unknown>, Readonly<Record<string, FieldMapping>>] {
  const { type: _type, properties, fields, ...options } = mapping as FieldMapping
  return [options, properties ?? fields ?? {}]
}

/** An analyser is fixed when its index is made, so a changed one would otherwise go unnoticed. */
function analysisConflicts(settings: Readonly<Record<string, unknown>> = {}, actual: IndexDescription): string[] {
  const wanted = settings.analysis ?? (isRecord(settings.index) ? settings.index.analysis : undefined)
  const present = (actual.settings.index.analysis ?? {}) as Record<string, Record<string, unknown> | undefined>
  return Object.entries(isRecord(wanted) ? wanted : {}).flatMap(([kind, parts]) =>
    Object.entries(isRecord(parts) ? parts : {})
      .filter(([name, part]) => canonical(part) !== canonical(present[kind]?.[name]))
      .map(([name]) => `the ${kind} "${name}" ${present[kind]?.[name] ? 'differs' : 'is not'} in the index`),
  )
}

/** Equal for values that the server takes as the same: it reorders keys, and returns many scalars as strings. */
function canonical(value: unknown): string {
  if (Array.isArray(value)) return value.map(canonical).join()
  if (!isRecord(value)) return JSON.stringify(String(value))
  const members = Object.keys(value).filter((key) => value[key] !== undefined)
  return `{${members.sort().map((key) => `${key}:${canonical(value[key])}`)}}`
}
