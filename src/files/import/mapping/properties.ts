import type { FieldMapping } from '../../../protocol/replies.js'

export type Properties = Readonly<Record<string, FieldMapping>>

/** What Elasticsearch itself makes of a string: words to search, and a `.keyword` to sort and facet on. */
export const LABEL: FieldMapping = { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: 256 } } }

export function mappingAt(properties: Properties, path: string): FieldMapping | undefined {
  const child = (parent: FieldMapping | undefined, name: string) =>
    parent?.properties && Object.hasOwn(parent.properties, name) ? parent.properties[name] : undefined
  return path.split('.').reduce(child, { properties })
}

export function propertiesWith(path: string, mapping: FieldMapping): Properties {
  const [name, ...rest] = path.split('.')
  return { [name]: rest.length === 0 ? mapping : { properties: propertiesWith(rest.join('.'), mapping) } }
}

/** The fields that are not objects, by their dotted paths. */
export function leavesOf(properties: Properties, prefix = ''): [string, FieldMapping][] {
  return Object.entries(properties).flatMap(([name, mapping]): [string, FieldMapping][] =>
    mapping.properties ? leavesOf(mapping.properties, `${prefix}${name}.`) : [[prefix + name, mapping]],
  )
}

/** The fields of both. Where both have one, `choose` decides, and by default the second wins. */
export function merged(
  first: Properties,
  second: Properties,
  choose = (_one: FieldMapping, other: FieldMapping): FieldMapping => other,
): Properties {
  const fields = new Map(Object.entries(first))
  for (const [name, other] of Object.entries(second)) {
    const one = fields.get(name)
    const inner = one?.properties && other.properties && merged(one.properties, other.properties, choose)
    if (inner) fields.set(name, { ...one, ...other, properties: inner })
    else fields.set(name, one ? choose(one, other) : other)
  }
  return Object.fromEntries(fields)
}

/** A type for a field that two files were guessed to have differently. */
export function wider(one: FieldMapping, other: FieldMapping): FieldMapping {
  if (one.type === other.type) return { ...one, ...other }
  const types = [one.type ?? 'object', other.type ?? 'object'].sort().join()
  if (types === 'double,long')
    return { type: 'double', ignore_malformed: one.ignore_malformed ?? other.ignore_malformed }
  if (types === 'keyword,long') return one.type === 'keyword' ? one : other
  return /object|geo_point/.test(types) ? one : LABEL
}

/** Those of `wanted` that `existing` does not have, outside the objects that have their own rule for new fields. */
export function lacking(wanted: Properties, existing: Properties): Properties {
  const members = Object.entries(wanted).flatMap(([name, mapping]): [string, FieldMapping][] => {
    if (!Object.hasOwn(existing, name)) return [[name, mapping]]
    const { type, properties = {}, dynamic, enabled } = existing[name]
    const isOpen = /^(object|nested)$/.test(type ?? 'object') && (dynamic ?? enabled) === undefined
    const inner = mapping.properties && isOpen ? lacking(mapping.properties, properties) : {}
    return Object.keys(inner).length > 0 ? [[name, { type, properties: inner }]] : []
  })
  return Object.fromEntries(members)
}
