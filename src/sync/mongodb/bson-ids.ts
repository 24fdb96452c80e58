import type { BSON } from 'mongodb'

export type Bson = typeof BSON

const OBJECT_ID = /^[\da-f]{24}$/
const INTEGER = /^(0|-?[1-9]\d{0,18})$/

/**
 * An ObjectId is its hex, an integer its digits, and a string itself. Any other value is its Extended JSON, and so is
 * a string that could be taken for one of these: `1` and `"1"` are different documents.
 */
export function idOfValue(bson: Bson, value: unknown): string {
  if (typeof value === 'string') return isPlain(value) ? value : JSON.stringify(value)
  if (value instanceof bson.ObjectId) return value.toHexString()
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return String(value)
  return bson.EJSON.stringify(value, { relaxed: false })
}

/** Undefined if no value has this id. */
export function valueOfId(bson: Bson, id: string): unknown {
  if (isPlain(id)) return id
  if (OBJECT_ID.test(id)) return bson.ObjectId.createFromHexString(id)
  if (INTEGER.test(id)) return BigInt(id)
  try {
    return bson.EJSON.parse(id, { relaxed: false })
  } catch {
    return undefined
  }
}

function isPlain(text: string): boolean {
  return !OBJECT_ID.test(text) && !INTEGER.test(text) && !/^(["{]|(true|false|null|)$)/.test(text)
}

/** The ids that a field points to. */
export function linkOfValue(bson: Bson, value: unknown): string | string[] | null {
  if (value === undefined || value === null) return null
  return Array.isArray(value) ? value.map((item) => idOfValue(bson, item)) : idOfValue(bson, value)
}
