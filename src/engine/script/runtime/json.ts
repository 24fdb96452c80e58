import { illegalArgument } from '../../errors.js'
import { jsonDouble, jsonFloat } from '../../json/java-number.js'
import { emptyObject, isArray, type Json, type JsonObject, RawJson, type Scalar, toNumeric } from '../../json/value.js'
import { spend, spendOnItems, spendOnText } from './budget.js'
import { itemsOf, JavaMap, type MapClass, Sequence } from './containers.js'
import { DateTime } from './date-time.js'
import { PointValue } from './doc-values.js'
import { Float, Int, Lambda, textOf, type Value } from './value.js'

const MAX_DEPTH = 500

/** As Java reads JSON: a whole number is an int if it fits, or else a long, and any other number is a double. */
export function fromJson(json: Json, mapClass: MapClass): Value {
  if (typeof json === 'number') {
    if ((json | 0) === json) return new Int(json | 0)
    return Number.isSafeInteger(json) ? BigInt(json) : json
  }
  if (typeof json !== 'object' || json === null) return json
  if (json instanceof RawJson) return Number(json.text)
  return isArray(json) ? json.map((item) => fromJson(item, mapClass)) : mapFromJson(json, mapClass)
}

export function mapFromJson(json: JsonObject, mapClass: MapClass): JavaMap {
  const map = new JavaMap(mapClass)
  for (const [key, member] of Object.entries(json)) if (member !== undefined) map.put(key, fromJson(member, mapClass))
  return map
}

/** Doubles and floats come back as raw text, so that `2.0` keeps its fraction. */
export function toJson(value: Value, depth = 0): Json {
  if (depth > MAX_DEPTH) throw illegalArgument('Iterable object is self-referencing itself, or nests too deeply')
  spend(1)
  if (typeof value === 'string') spendOnText(value.length)
  if (typeof value === 'number') return jsonDouble(value)
  if (typeof value === 'bigint') return toNumeric(value)
  if (typeof value !== 'object' || value === null) return value
  if (value instanceof Int) return value.value
  if (value instanceof Float) return jsonFloat(value.value)
  if (value instanceof DateTime) return value.jsonText()
  if (value instanceof PointValue) return { lat: jsonDouble(value.lat), lon: jsonDouble(value.lon) }
  if (value instanceof Lambda) throw illegalArgument('cannot write a function as JSON')
  if (Array.isArray(value) || value instanceof Sequence) {
    const items = itemsOf(value)
    spendOnItems(items.length)
    return items.map((item) => toJson(item, depth + 1))
  }
  if (!(value instanceof JavaMap)) return textOf(value)
  const object = emptyObject()
  for (const entry of value.entries()) object[textOf(entry.name)] = toJson(entry.value, depth + 1)
  return object
}

/** Any number is a plain number here, unless it is a long past 2^53. A date is its epoch milliseconds. */
export function toScalar(value: Exclude<Value, null>): Scalar {
  if (typeof value === 'bigint') return toNumeric(value)
  if (typeof value !== 'object') return value
  if (value instanceof Int || value instanceof Float) return value.value
  return value instanceof DateTime ? value.millis : textOf(value)
}
