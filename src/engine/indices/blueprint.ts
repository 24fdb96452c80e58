import { emptyObject, isArray, isObject, type Json, type JsonObject } from '../json/value.js'
import type { Aliases } from './aliases.js'
import type { SettingChanges } from './settings.js'

/** What a request or a template says of a new index. */
export interface Blueprint {
  readonly settings: SettingChanges
  readonly mappings: JsonObject | undefined
  readonly aliases: Aliases
}

export const BLANK_BLUEPRINT: Blueprint = { settings: new Map(), mappings: undefined, aliases: new Map() }

/** Later ones win. */
export function combineBlueprints(blueprints: readonly Blueprint[]): Blueprint {
  const mappings = blueprints.map((blueprint) => blueprint.mappings).filter((mapping) => mapping !== undefined)
  return {
    settings: new Map(blueprints.flatMap(({ settings }) => [...settings])),
    mappings: mappings.length > 0 ? mappings.reduce(overlayObject) : undefined,
    aliases: new Map(blueprints.flatMap(({ aliases }) => [...aliases])),
  }
}

/** For the root of a mapping, or an object in it. */
function overlayObject(base: JsonObject, over: JsonObject): JsonObject {
  return overlay(base, over, (key, under, value) => {
    if (key === 'dynamic_templates' && isArray(under) && isArray(value)) return overlayNamedList(under, value)
    if (!isObject(under) || !isObject(value)) return value
    return key === 'properties' ? overlay(under, value, overlayField) : { ...under, ...value }
  })
}

/** A field is replaced whole, since the options of one type need not suit another. Objects keep the fields of both. */
function overlayField(_name: string, under: Json, value: Json): Json {
  const holdsFields = (json: JsonObject): boolean =>
    json.type === undefined || json.type === 'object' || json.type === 'nested'
  return isObject(under) && isObject(value) && holdsFields(under) && holdsFields(value)
    ? overlayObject(under, value)
    : value
}

function overlayNamedList(base: readonly Json[], over: readonly Json[]): Json[] {
  return [
    ...new Map([...base, ...over].map((entry) => [isObject(entry) ? Object.keys(entry)[0] : entry, entry])).values(),
  ]
}

function overlay(
  base: JsonObject,
  over: JsonObject,
  settle: (key: string, under: Json, value: Json) => Json,
): JsonObject {
  const merged = Object.assign(emptyObject<Json | undefined>(), base)
  for (const [key, value] of Object.entries(over)) {
    const under = merged[key]
    merged[key] = under === undefined || value === undefined ? (value ?? under) : settle(key, under, value)
  }
  return merged
}
