import { illegalArgument, unsupported } from '../errors.js'
import { Options } from '../json/options.js'
import { isArray, isObject, type Json, type JsonObject } from '../json/value.js'
import { mappingError } from './context.js'
import { DateFormat } from './date/format.js'
import { isEmptyList } from './field-mapper.js'
import { readBoolean, readText } from './parameters.js'

/** What only the root of a mapping can say. Each is unset unless a mapping gave it. */
export interface RootOptions {
  readonly meta?: JsonObject
  readonly routingRequired?: boolean
  readonly sourceEnabled?: boolean
  readonly dateDetection?: boolean
  readonly numericDetection?: boolean
  readonly dynamicDateFormats?: readonly string[]
  /** Only ever an empty list, which is shown as it was given. */
  readonly dynamicTemplates?: readonly Json[]
}

/** Takes the root's own options out of a mapping, and leaves what any object can have. */
export function splitRoot(json: JsonObject): { options: RootOptions; object: JsonObject } {
  const { _meta, _routing, _source, date_detection, numeric_detection, dynamic_date_formats, ...others } = json
  const { dynamic_templates, runtime, ...object } = others
  if (dynamic_templates !== undefined && !isEmptyList(dynamic_templates)) throw unsupported('[dynamic_templates]')
  if (runtime !== undefined && !(isObject(runtime) && Object.keys(runtime).length === 0)) throw unsupported('[runtime]')
  for (const name of ['_field_names', '_data_stream_timestamp', '_size']) {
    if (name in object) throw unsupported(`[${name}] in a mapping`)
  }
  if (_meta !== undefined && _meta !== null && !isObject(_meta)) throw mappingError('[_meta] must be an object')
  const options = {
    meta: _meta ?? undefined,
    routingRequired: readSwitch(_routing, '_routing', 'required'),
    sourceEnabled: readSwitch(_source, '_source', 'enabled', 'includes', 'excludes', 'mode'),
    dateDetection: date_detection === undefined ? undefined : readBoolean(date_detection),
    numericDetection: numeric_detection === undefined ? undefined : readBoolean(numeric_detection),
    dynamicDateFormats: dynamic_date_formats === undefined ? undefined : readDateFormats(dynamic_date_formats),
    dynamicTemplates: dynamic_templates === undefined ? undefined : [],
  }
  return { options, object }
}

export function mergeRootOptions(current: RootOptions, update: RootOptions): RootOptions {
  const given = Object.entries(update).filter(([, value]) => value !== undefined)
  const merged: RootOptions = { ...current, ...Object.fromEntries(given) }
  if (Boolean(merged.routingRequired) !== Boolean(current.routingRequired)) {
    throw conflict('_routing', 'required', Boolean(current.routingRequired))
  }
  if (current.sourceEnabled === false && merged.sourceEnabled) throw conflict('_source', 'enabled', false)
  return merged
}

export function rootOptionsToJson(options: RootOptions): JsonObject {
  const json = {
    _meta: options.meta,
    _routing: options.routingRequired ? { required: true } : undefined,
    _source: options.sourceEnabled === false ? { enabled: false } : undefined,
    dynamic_date_formats: options.dynamicDateFormats,
    dynamic_templates: options.dynamicTemplates,
    date_detection: options.dateDetection,
    numeric_detection: options.numericDetection,
  }
  return Object.fromEntries(Object.entries(json).filter(([, value]) => value !== undefined))
}

function readSwitch(json: Json | undefined, field: string, key: string, ...refused: string[]): boolean | undefined {
  if (json === undefined) return undefined
  const options = new Options(json, `metadata field [${field}]`, 'mapper_parsing_exception')
  const value = options.boolean(key)

  options.refuse(...refused.filter((name) => !isEmptyList(options.value(name))))
  options.finish()
  return value
}

function readDateFormats(json: Json): string[] {
  if (json === 'none') return []
  return (isArray(json) ? json : [json]).map(readText).map((pattern) => {
    if (pattern.startsWith('epoch_')) throw mappingError(`Epoch [${pattern}] is not supported as dynamic date format`)
    return DateFormat.of(pattern).pattern
  })
}

function conflict(field: string, parameter: string, from: boolean) {
  const problem = `Cannot update parameter [${parameter}] from [${from}] to [${!from}]`
  return illegalArgument(`Mapper for [${field}] conflicts with existing mapper:\n\t${problem}`)
}
