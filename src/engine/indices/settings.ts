import { EngineError, illegalArgument, validationFailed } from '../errors.js'
import { describeJson } from '../json/options.js'
import { parseTimeValue } from '../json/time-value.js'
import { emptyObject, isArray, isObject, isScalar, type Json, type JsonObject } from '../json/value.js'
import { matchesGlob } from '../mapping/glob.js'
import { DEFAULT_SETTINGS, findSetting, type SettingDefinition } from './setting-definitions.js'

/** Elasticsearch keeps every setting as text, or as a list of texts. */
export type SettingValue = string | readonly string[]

/** By full name. `null` puts a setting back to its default. */
export type SettingChanges = ReadonlyMap<string, SettingValue | null>

/** Every index shows these, whether or not they were given. */
const ALWAYS_SHOWN = ['index.number_of_shards', 'index.number_of_replicas']

/** Settings are shown nested, so a name of very many parts could be stored and never read back. */
const MAX_NAME_PARTS = 100

const CHANGEABLE_WHEN_CLOSED = /^index\.(analysis\.|codec$|store\.|shard\.|queries\.)/

/** The index format number of Elasticsearch 9.5, which tools read to tell what an index can do. */
const VERSION_CREATED = '9111000'

/** The settings of one index. Immutable. */
export class IndexSettings {
  constructor(readonly values: ReadonlyMap<string, SettingValue>) {}

  /** The settings of a new index. */
  static create(name: string, uuid: string, given: SettingChanges): IndexSettings {
    const values = new Map<string, SettingValue>([
      ['index.routing.allocation.include._tier_preference', 'data_content'],
    ])
    for (const [setting, value] of given) {
      check(setting, value)
      if (value !== null) values.set(setting, value)
    }
    values.set('index.provided_name', name).set('index.uuid', uuid)
    values.set('index.creation_date', String(Date.now())).set('index.version.created', VERSION_CREATED)
    return IndexSettings.completed(values)
  }

  private static completed(values: Map<string, SettingValue>): IndexSettings {
    for (const name of ALWAYS_SHOWN) values.set(name, values.get(name) ?? (DEFAULT_SETTINGS.get(name) as string))
    return new IndexSettings(values)
  }

  /** A list comes joined by commas. An unset one gives its default. */
  get(name: string): string | undefined {
    return this.values.get(name)?.toString() ?? DEFAULT_SETTINGS.get(name)
  }

  /** For a setting that is a time and has a default. */
  millis(name: string): number {
    return parseTimeValue(this.get(name) as string, name)
  }

  /** The settings whose names start with `prefix.`, nested, or `undefined` when there are none. */
  group(prefix: string): JsonObject | undefined {
    const members = [...this.values].filter(([name]) => name.startsWith(`${prefix}.`))
    if (members.length === 0) return undefined
    return nestSettings(members.map(([name, value]) => [name.slice(prefix.length + 1), value]))
  }

  /**
   * Only dynamic settings can change, and analysis too while the index is closed. A name with `*` and the value `null`
   * resets all that it matches.
   */
  updated(changes: SettingChanges, preserveExisting: boolean, isClosed: boolean): IndexSettings {
    const values = new Map(this.values)
    for (const [name, value] of changes) {
      if (value === null && name.endsWith('*')) {
        for (const known of values.keys()) {
          if (!preserveExisting && matchesGlob(name, known) && findSetting(known)?.dynamic) values.delete(known)
        }
        continue
      }
      if (!check(name, value).dynamic && !(isClosed && CHANGEABLE_WHEN_CLOSED.test(name))) {
        throw illegalArgument(
          `Can't update non dynamic setting(s) [[${name}]] for open indices [[${this.get('index.provided_name')}]]. ` +
            'Create a new index with the setting, and copy the documents to it.',
        )
      }
      if (preserveExisting && this.values.has(name)) continue
      if (value === null) values.delete(name)
      else values.set(name, value)
    }
    return IndexSettings.completed(values)
  }
}

/** Reads settings as a request gives them: nested or dotted, with or without `index.` before each. */
export function readSettings(json: JsonObject): SettingChanges {
  const fullName = (name: string): string => (name.startsWith('index.') || name.endsWith('*') ? name : `index.${name}`)
  return new Map([...flattenSettings(json)].map(([name, value]) => [fullName(name), value]))
}

/** Turns nested objects into dotted names. */
export function flattenSettings(json: JsonObject): SettingChanges {
  const changes = new Map<string, SettingValue | null>()
  const visit = (object: JsonObject, prefix: string) => {
    for (const [key, value] of Object.entries(object)) {
      const name = prefix + key
      if (name.split('.', MAX_NAME_PARTS + 1).length > MAX_NAME_PARTS)
        throw illegalArgument(`The name of the setting [${name.slice(0, 60)}...] has more than ${MAX_NAME_PARTS} parts`)
      if (isObject(value)) visit(value, `${name}.`)
      else if (value !== undefined) changes.set(name, toValue(name, value))
    }
  }
  visit(json, '')
  return changes
}

/** Turns dotted names into nested objects. Below a name that has a value of its own, the rest stays dotted. */
export function nestSettings(settings: Iterable<readonly [string, SettingValue]>): JsonObject {
  const root = emptyObject()
  for (const [name, value] of [...settings].sort(([left], [right]) => (left < right ? -1 : 1))) {
    const keys = name.split('.')
    let parent = root
    while (keys.length > 1 && (parent[keys[0]] === undefined || isObject(parent[keys[0]]))) {
      const key = keys.shift() as string
      parent[key] ??= emptyObject()
      parent = parent[key] as Record<string, Json>
    }
    parent[keys.join('.')] = value
  }
  return root
}

function toValue(name: string, value: Json): SettingValue | null {
  const toText = (item: Json) => {
    if (isScalar(item)) return String(item)
    throw new EngineError('settings_exception', `The list in the setting [${name}] cannot hold ${describeJson(item)}`)
  }
  if (value === null) return null
  return isArray(value) ? value.map(toText) : toText(value)
}

function check(name: string, value: SettingValue | null): SettingDefinition {
  if (name === 'index.version.created') {
    throw new EngineError(
      'validation_exception',
      validationFailed(`private index setting [${name}] can not be set explicitly`).message,
    )
  }
  const definition = findSetting(name)
  if (!definition) throw illegalArgument(`unknown setting [${name}]: check its spelling, or leave it out`)
  if (value !== null) definition.check(typeof value === 'string' ? value : `[${value.join(', ')}]`, name)
  return definition
}
