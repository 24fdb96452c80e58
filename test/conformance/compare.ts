import { stringifyJson } from '../../src/engine/json/stringify.js'
import { isArray, isObject, type Json, RawJson } from '../../src/engine/json/value.js'
import { matchesGlob } from '../../src/engine/mapping/glob.js'

/** In a recorded answer, a value that must be there but varies: `took`, `_shards`, uuids, generated ids. */
const ANY = '<any>'
/** An error that has this type as its own, as a root cause or as a cause. Its wording is never compared. */
const ERROR = /^<error (.+)>$/
const TOLERANCE = 1e-5

type Value = Json | undefined

/**
 * Arrays are compared in order, and a missing or extra key is a difference. Integers and `_source` are exact; other
 * numbers may be off by 1e-5 of their size.
 */
export function* differences(expected: Value, actual: Value, exact: boolean, where = 'answer'): Generator<string> {
  const mismatch = () => `${where}: expected ${show(expected)}, got ${show(actual)}`
  const errorType = typeof expected === 'string' ? ERROR.exec(expected)?.[1] : undefined
  if (expected === undefined || actual === undefined) {
    if (expected !== actual) yield mismatch()
  } else if (errorType !== undefined) {
    if (!errorTypes(actual).includes(errorType)) yield mismatch()
  } else if (isObject(expected) && isObject(actual)) {
    for (const key of Object.keys({ ...expected, ...actual })) {
      yield* differences(expected[key], actual[key], exact || key === '_source', `${where}.${key}`)
    }
  } else if (isArray(expected) && isArray(actual)) {
    if (expected.length !== actual.length) yield `${where}: expected ${expected.length} items, got ${actual.length}`
    for (const [place, item] of expected.slice(0, actual.length).entries()) {
      yield* differences(item, actual[place], exact, `${where}.${place}`)
    }
  } else if (expected !== ANY && !isSameValue(expected, actual, exact)) yield mismatch()
}

/** Drops the members whose dotted paths fit one of the globs. */
export function without(value: Json, globs: readonly string[], prefix = ''): Json {
  if (globs.length === 0) return value
  if (isArray(value)) return value.map((item, place) => without(item, globs, `${prefix}${place}.`))
  if (!isObject(value)) return value
  const kept = Object.entries(value).filter(([key]) => !globs.some((glob) => matchesGlob(glob, prefix + key)))
  return Object.fromEntries(kept.map(([key, item]) => [key, without(item as Json, globs, `${prefix}${key}.`)]))
}

export function show(value: Value): string {
  return value === undefined ? 'no such key' : stringifyJson(value).slice(0, 400)
}

function errorTypes(error: Value): Value[] {
  if (isArray(error)) return error.flatMap(errorTypes)
  return isObject(error) ? [error.type, ...errorTypes(error.root_cause), ...errorTypes(error.caused_by)] : []
}

function isSameValue(expected: Json, actual: Json, exact: boolean): boolean {
  const isFraction = expected instanceof RawJson || (typeof expected === 'number' && !Number.isInteger(expected))
  const [wanted, found] = [expected, actual].map((value) => (value instanceof RawJson ? Number(value.text) : value))
  if (!isFraction || !(typeof found === 'number' || typeof found === 'bigint')) return wanted === found
  const [left, right] = [Number(wanted), Number(found)]
  return Math.abs(left - right) <= (exact ? 0 : TOLERANCE * Math.max(Math.abs(left), Math.abs(right)))
}
