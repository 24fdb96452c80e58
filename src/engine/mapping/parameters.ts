import { illegalArgument, unsupported } from '../errors.js'
import { describeJson } from '../json/options.js'
import { stringifyJson } from '../json/stringify.js'
import { isObject, isScalar, type Json, type JsonObject } from '../json/value.js'
import { type MappingContext, mappingError } from './context.js'

/** One option of a field type. */
export interface Parameter<Value extends Json | undefined = Json | undefined> {
  /** Checks what a mapping says, and gives the one spelling in which it is compared and shown. */
  read(json: Json, name: string): Value
  fallback(context: MappingContext): Value
  /** Whether a later mapping may change it. Without this, it may not. */
  mayChange?(from: Value, to: Value): boolean
  readonly acceptsNull?: boolean
  /** Whether it is shown whenever it was given, even with its default value. */
  readonly shownIfGiven?: boolean
}

export type ParameterTable = Readonly<Record<string, Parameter>>

export type ValuesOf<Table extends ParameterTable> = { readonly [Name in keyof Table]: ReturnType<Table[Name]['read']> }

export function flag(fallback: boolean): Parameter<boolean> {
  return { read: readBoolean, fallback: () => fallback }
}

/** A flag that may be changed at any time, and whose default is an index setting. */
export function settingFlag(setting: string, fallback: boolean): Parameter<boolean> {
  const fromSetting = (context: MappingContext) => (context.setting(setting) ?? String(fallback)) === 'true'
  return changeable({ read: readBoolean, fallback: fromSetting, shownIfGiven: true })
}

export function optionalText(): Parameter<string | undefined> {
  return { read: readText, fallback: () => undefined }
}

export function oneOf<Choice extends string>(choices: readonly Choice[], fallback: Choice): Parameter<Choice> {
  const read = (json: Json, name: string) => {
    const choice = choices.find((each) => each === json)
    if (choice !== undefined) return choice
    throw mappingError(
      `Unknown value [${readText(json)}] for field [${name}] - accepted values are [${choices.join(', ')}]`,
    )
  }
  return { read, fallback: () => fallback }
}

/** For an option that this engine lacks, unless it is left at its default. */
export function onlyDefault(value: Json): Parameter {
  const read = (json: Json, name: string) => {
    if (json !== value && json !== String(value)) throw unsupported(`The mapping parameter [${name}]`)
    return value
  }
  return { read, fallback: () => value, acceptsNull: value === null }
}

export function nullValue<Value extends Json | undefined>(read: (json: Json) => Value): Parameter<Value | undefined> {
  return { read: (json) => (json === null ? undefined : read(json)), fallback: () => undefined, acceptsNull: true }
}

export function changeable<Value extends Json | undefined>(parameter: Parameter<Value>): Parameter<Value> {
  return { ...parameter, mayChange: () => true }
}

/** The options that every field with a column has. */
export const STORAGE = { index: flag(true), doc_values: flag(true), store: flag(false) }

export const SCRIPTING = { script: onlyDefault(null), on_script_error: onlyDefault('fail') }

export const IGNORE_MALFORMED = settingFlag('index.mapping.ignore_malformed', false)

/** Norms can be dropped, but not made for documents that are already indexed. */
export function norms(fallback: boolean): Parameter<boolean> {
  return { ...flag(fallback), mayChange: (from) => from }
}

export const SIMILARITY: Parameter<string | undefined> = {
  ...optionalText(),
  acceptsNull: true,
  read(json) {
    if (json !== null && json !== 'BM25') throw unsupported(`The similarity [${readText(json)}]`)
    return json ?? undefined
  },
}

/** The user's own notes on a field. */
export const META = changeable<JsonObject | undefined>({ read: readMeta, fallback: () => undefined })

export function readBoolean(json: Json | undefined): boolean {
  if (json === true || json === 'true') return true
  if (json === false || json === 'false') return false
  throw illegalArgument(`Failed to parse value [${readText(json ?? null)}] as only [true] or [false] are allowed.`)
}

export function readInteger(json: Json): number {
  if (typeof json === 'number' && Math.abs(json) < 2 ** 31) return Math.trunc(json)
  if (typeof json === 'string' && /^[+-]?\d+$/.test(json) && Math.abs(Number(json)) < 2 ** 31) return Number(json)
  throw illegalArgument(`For input string: "${readText(json)}"`)
}

export function readText(json: Json): string {
  return isScalar(json) ? String(json) : stringifyJson(json)
}

function readMeta(json: Json): JsonObject | undefined {
  if (!isObject(json)) throw mappingError(`[meta] must be an object, got ${describeJson(json)}`)
  const entries = Object.entries(json)
  if (entries.length > 5) throw mappingError(`[meta] can't have more than 5 entries, but got ${entries.length}`)
  for (const [key, value] of entries) {
    if ([...key].length > 20) throw mappingError(`[meta] keys can't be longer than 20 chars, but got [${key}]`)
    if (typeof value !== 'string')
      throw mappingError(`[meta] values can only be strings, but got ${describeJson(value)}`)
    if ([...value].length > 500) throw mappingError(`[meta] values can't be longer than 500 chars, but got [${value}]`)
  }
  return entries.length === 0 ? undefined : json
}
