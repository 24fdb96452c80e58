import { EngineError } from '../errors.js'
import { jsonDouble } from '../json/java-number.js'
import { emptyObject, isArray, isObject, type Json, type JsonObject, RawJson, type Scalar } from '../json/value.js'
import type { DateFormat } from './date/format.js'
import type { Field } from './field.js'
import type { Mapping } from './mapping.js'
import type { FieldValues } from './types/field-type.js'

/** The values that a document gave a field, in their order, as replies show them. */
export function sourceValues(mapping: Mapping, field: Field, source: JsonObject): Scalar[] {
  return sourceReader(mapping, field)(source)
}

/** `sourceValues` for many documents. What the mapping leaves out of `_source` is found only if the field is stored. */
export function sourceReader(mapping: Mapping, field: Field): (source: JsonObject) => Scalar[] {
  const values = mapping.valuesOf(field.name)
  if (!values) return () => []
  const paths = mapping.sourcePaths(field.name)
  return (source) =>
    leavesOf(foundAt(field.stored ? source : mapping.keptSource.select(source), paths)).flatMap((leaf) =>
      typeof leaf === 'string' && values.refusesStrings ? [] : (fetchValue(values, leaf) ?? []),
    )
}

/** The fields that indexing a document would name in its `_ignored`. */
export function ignoredFields(mapping: Mapping, source: JsonObject): string[] {
  const ignoresSome = ({ name }: Field): boolean => {
    const values = mapping.valuesOf(name)
    if (!values || values.wholeFetcher) return false
    const leaves = leavesOf(foundAt(source, mapping.sourcePaths(name)))
    return leaves.some((leaf) => leaf !== null && fetchValue(values, leaf) === undefined)
  }
  return mapping
    .fields('*')
    .filter(ignoresSome)
    .map(({ name }) => name)
}

/** The `fields` of a hit or a get: those with `store` among the patterns. They are read from the kept source. */
export function storedFields(
  mapping: Mapping,
  patterns: readonly string[],
  source: JsonObject,
): JsonObject | undefined {
  let fields: Record<string, Json> | undefined
  for (const [name, field] of patterns.flatMap((pattern) => mapping.namedFields(pattern))) {
    const values = field.stored ? sourceValues(mapping, field, source) : []
    if (values.length === 0) continue
    fields ??= emptyObject()
    fields[name] = values.map((value) => spelt(field, value))
  }
  return fields
}

/** A floating number keeps its fraction even when that is zero. */
export function spelt(field: Field, value: Scalar): Json {
  const isFloating = field.kind === 'vector' || (field.kind === 'number' && !field.integral)
  return isFloating ? jsonDouble(Number(value)) : value
}

/** A value can be malformed in a stored document: it was ignored, or came before the field was mapped. */
export function fetchValue(values: FieldValues, leaf: Json, dateFormat?: DateFormat): Scalar | undefined {
  try {
    return values.fetch(leaf instanceof RawJson ? leaf.text : (leaf as Scalar | null), dateFormat)
  } catch (error) {
    if (error instanceof EngineError) return undefined
    throw error
  }
}

/** Follows all the paths at once, so that values come in the document's order. A key may itself hold dots. */
export function foundAt(json: Json | undefined, paths: readonly string[], found: Json[] = []): Json[] {
  if (isArray(json)) for (const item of json) foundAt(item, paths, found)
  if (!isObject(json)) return found
  if (paths.length === 1 && !paths[0].includes('.')) {
    if (Object.hasOwn(json, paths[0])) found.push(json[paths[0]] ?? null)
    return found
  }
  for (const key in json) {
    if (paths.includes(key)) found.push(json[key] ?? null)
    const below = paths.filter((path) => path[key.length] === '.' && path.startsWith(key))
    if (below.length === 0) continue
    const rests = below.map((path) => path.slice(key.length + 1))
    foundAt(json[key], rests, found)
  }
  return found
}

/** The items of an array and of the arrays in it, but for objects. */
function leavesOf(items: readonly Json[], leaves: Json[] = []): Json[] {
  for (const item of items) {
    if (isArray(item)) leavesOf(item, leaves)
    else if (!isObject(item)) leaves.push(item)
  }
  return leaves
}
