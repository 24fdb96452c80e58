import { illegalArgument, unsupported } from '../errors.js'
import { Options } from '../json/options.js'
import { stringifyJson } from '../json/stringify.js'
import { asList, isObject, type Json, type JsonObject } from '../json/value.js'
import { mappingError } from './context.js'
import { DateFormat } from './date/format.js'
import { DynamicTemplate } from './dynamic-template.js'
import { readBoolean, readText } from './parameters.js'

const NO_PATTERNS = { includes: [], excludes: [] }

/** What only the root of a mapping can say. Each is unset unless a mapping gave it. */
export interface RootOptions {
  readonly meta?: JsonObject
  readonly routingRequired?: boolean
  readonly sourceEnabled?: boolean
  readonly sourcePatterns?: { readonly includes: readonly string[]; readonly excludes: readonly string[] }
  readonly dateDetection?: boolean
  readonly numericDetection?: boolean
  readonly dynamicDateFormats?: readonly string[]
  readonly dynamicTemplates?: readonly DynamicTemplate[]
}

/** Takes the root's own options out of a mapping, and leaves what any object can have. */
export function splitRoot(json: JsonObject): { options: RootOptions; object: JsonObject } {
  const { _meta, _routing, _source, date_detection, numeric_detection, dynamic_date_formats, ...others } = json
  const { dynamic_templates, runtime, ...object } = others
  if (runtime !== undefined && !(isObject(runtime) && Object.keys(runtime).length === 0)) throw unsupported('[runtime]')
  for (const name of ['_field_names', '_data_stream_timestamp', '_size']) {
    if (name in object) throw unsupported(`[${name}] in a mapping`)
  }
  if (_meta !== undefined && _meta !== null && !isObject(_meta)) throw mappingError('[_meta] must be an object')
  const options = {
    meta: _meta ?? undefined,
    routingRequired: _routing === undefined ? undefined : readRouting(_routing),
    ...(_source === undefined ? {} : readSource(_source)),
    dateDetection: date_detection === undefined ? undefined : readBoolean(date_detection),
    numericDetection: numeric_detection === undefined ? undefined : readBoolean(numeric_detection),
    dynamicDateFormats: dynamic_date_formats === undefined ? undefined : readDateFormats(dynamic_date_formats),
    dynamicTemplates: dynamic_templates === undefined ? undefined : DynamicTemplate.parseAll(dynamic_templates),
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
  const [before, after] = [current, merged].map(({ sourcePatterns }) => stringifyJson(sourcePatterns ?? NO_PATTERNS))
  if (before !== after)
    throw illegalArgument(
      'Mapper for [_source] conflicts with existing mapper: its [includes] and [excludes] cannot be updated',
    )
  return merged
}

export function rootOptionsToJson(options: RootOptions): JsonObject {
  const json = {
    _meta: options.meta,
    _routing: options.routingRequired ? { required: true } : undefined,
    _source: sourceToJson(options),
    dynamic_date_formats: options.dynamicDateFormats,
    dynamic_templates: options.dynamicTemplates?.map((template) => template.json),
    date_detection: options.dateDetection,
    numeric_detection: options.numericDetection,
  }
  return Object.fromEntries(Object.entries(json).filter(([, value]) => value !== undefined))
}

function readRouting(json: Json): boolean | undefined {
  const options = new Options(json, 'metadata field [_routing]', 'mapper_parsing_exception')
  const required = options.boolean('required')
  options.finish()
  return required
}

function readSource(json: Json): Pick<RootOptions, 'sourceEnabled' | 'sourcePatterns'> {
  const options = new Options(json, 'metadata field [_source]', 'mapper_parsing_exception')
  const sourceEnabled = options.boolean('enabled')
  const sourcePatterns = { includes: options.strings('includes') ?? [], excludes: options.strings('excludes') ?? [] }
  options.refuse('mode')
  options.finish()
  return { sourceEnabled, sourcePatterns }
}

function sourceToJson({ sourceEnabled, sourcePatterns = NO_PATTERNS }: RootOptions): JsonObject | undefined {
  const lists = Object.entries(sourcePatterns).filter(([, patterns]) => patterns.length > 0)
  if (sourceEnabled !== false && lists.length === 0) return undefined
  return { enabled: sourceEnabled === false ? false : undefined, ...Object.fromEntries(lists) }
}

function readDateFormats(json: Json): string[] {
  if (json === 'none') return []
  return asList(json)
    .map(readText)
    .map((pattern) => {
      if (pattern.startsWith('epoch_')) throw mappingError(`Epoch [${pattern}] is not supported as dynamic date format`)
      return DateFormat.of(pattern).pattern
    })
}

function conflict(field: string, parameter: string, from: boolean) {
  const problem = `Cannot update parameter [${parameter}] from [${from}] to [${!from}]`
  return illegalArgument(`Mapper for [${field}] conflicts with existing mapper:\n\t${problem}`)
}
