/** JSON text that goes into a reply as it is: a stored source, or a number whose spelling matters. */
export class RawJson {
  constructor(readonly text: string) {}
}

/** A number, or a 64-bit integer. It is a bigint only when a number could not hold it exactly. */
export type Numeric = number | bigint

export type Scalar = string | Numeric | boolean

export type Json = Scalar | null | RawJson | readonly Json[] | JsonObject

/** A key whose value is `undefined` is left out when written. Parsed objects have no prototype. */
export interface JsonObject {
  readonly [key: string]: Json | undefined
}

export function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof RawJson)
}

export function isArray(value: Json | undefined): value is readonly Json[] {
  return Array.isArray(value)
}

export function isScalar(value: Json | undefined): value is Scalar {
  return value !== undefined && typeof value !== 'object'
}

/** Elasticsearch mostly lets one value stand for a list of one. */
export function asList(value: Json): readonly Json[] {
  return isArray(value) ? value : [value]
}

/** A number in either mode of `parseJson`, but for an integer that only a bigint holds. */
export function isNumber(value: Json | undefined): value is number | RawJson {
  return typeof value === 'number' || value instanceof RawJson
}

/** An object to fill with keys that users chose, among which `__proto__` is as ordinary as any. */
export function emptyObject<Value = Json>(): Record<string, Value> {
  return Object.create(null)
}

export function toNumeric(value: bigint): Numeric {
  const rounded = Number(value)
  return Number.isSafeInteger(rounded) ? rounded : value
}

export const LONG_MIN = -(2n ** 63n)
export const LONG_MAX = 2n ** 63n - 1n
