import { EngineError } from '../errors.js'
import { emptyObject, isArray, isObject, type Json, type JsonObject, RawJson, type Scalar } from '../json/value.js'
import type { Field } from './field.js'
import { FieldMapper } from './field-mapper.js'
import type { Mapping } from './mapping.js'

/** The values that a document gave a field, in their order, as replies show them. */
export function sourceValues(mapping: Mapping, field: Field, source: JsonObject): Scalar[] {
  return sourceReader(mapping, field)(source)
}

/** `sourceValues` for many documents. */
export function sourceReader(mapping: Mapping, field: Field): (source: JsonObject) => Scalar[] {
  const mapper = mapping.mappers.get(field.name)
  if (!(mapper instanceof FieldMapper)) return () => []
  const paths = mapping.sourcePaths(field.name)
  return (source) => {
    const found: (Scalar | null)[] = []
    collectPaths(source, paths, found)
    const values: Scalar[] = []
    for (const raw of found) {
      const value = fetchValue(mapper, raw)
      if (value !== undefined) values.push(value)
    }
    return values
  }
}

/** The `fields` of a hit or a get: those with `store` among the patterns. They are read from the kept source. */
export function storedFields(
  mapping: Mapping,
  patterns: readonly string[],
  source: JsonObject,
): JsonObject | undefined {
  let fields: Record<string, Json> | undefined
  for (const field of patterns.flatMap((pattern) => mapping.fields(pattern))) {
    const values = field.stored ? sourceValues(mapping, field, source) : []
    if (values.length === 0) continue
    fields ??= emptyObject()
    fields[field.name] = values
  }
  return fields
}

/** A value can be malformed in a stored document: it was ignored, or came before the field was mapped. */
function fetchValue(mapper: FieldMapper, value: Scalar | null): Scalar | undefined {
  try {
    return mapper.values.fetch(value)
  } catch (error) {
    if (error instanceof EngineError) return undefined
    throw error
  }
}

/** Follows all the paths at once, so that values come in the document's order. A key may itself hold dots. */
function collectPaths(json: Json | undefined, paths: readonly string[], found: (Scalar | null)[]): void {
  if (isArray(json)) {
    for (const item of json) collectPaths(item, paths, found)
    return
  }
  if (!isObject(json)) return
  if (paths.length === 1 && !paths[0].includes('.')) {
    if (Object.hasOwn(json, paths[0])) collectLeaves(json[paths[0]], found)
    return
  }
  for (const key in json) {
    if (paths.includes(key)) collectLeaves(json[key], found)
    const below = paths.filter((path) => path[key.length] === '.' && path.startsWith(key))
    if (below.length === 0) continue
    const rests = below.map((path) => path.slice(key.length + 1))
    collectPaths(json[key], rests, found)
  }
}

function collectLeaves(json: Json | undefined, found: (Scalar | null)[]): void {
  if (isArray(json)) for (const item of json) collectLeaves(item, found)
  else if (json instanceof RawJson) found.push(json.text)
  else if (json !== undefined && !isObject(json)) found.push(json)
}
