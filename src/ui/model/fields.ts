import type { FieldMapping } from '../../protocol/replies.js'

export type Kind =
  'text' | 'keyword' | 'boolean' | 'ip' | 'integer' | 'decimal' | 'date' | 'flattened' | 'vector' | 'other'

export interface Field {
  /** As a query names it: `title.keyword`. */
  readonly path: string
  /** Where its values are in a document: `title`. */
  readonly name: string
  readonly kind: Kind
  /** The path of the innermost nested field that holds it. */
  readonly nested: string | undefined
  readonly mapping: FieldMapping
}

const TYPES: Readonly<Record<Exclude<Kind, 'other'>, readonly string[]>> = {
  text: ['text', 'match_only_text', 'search_as_you_type'],
  keyword: ['keyword', 'wildcard', 'constant_keyword'],
  boolean: ['boolean'],
  ip: ['ip'],
  integer: ['long', 'integer', 'short', 'byte', 'unsigned_long'],
  decimal: ['double', 'float', 'half_float', 'scaled_float'],
  date: ['date', 'date_nanos'],
  flattened: ['flattened', 'flat_object'],
  vector: ['dense_vector', 'knn_vector', 'sparse_vector', 'rank_features'],
}
const KINDS = new Map(Object.entries(TYPES).flatMap(([kind, types]) => types.map((type) => [type, kind as Kind])))

/** Every field of a mapping, objects too, each before those inside it. */
export function fieldsOf(mapping: FieldMapping, parent?: Field): Field[] {
  const nested = mapping.type === 'nested' ? parent?.path : parent?.nested
  return Object.entries(mapping.properties ?? mapping.fields ?? {}).flatMap(([key, child]) => {
    const path = parent ? `${parent.path}.${key}` : key
    const name = parent && !mapping.properties ? parent.name : path
    const field = { path, name, nested, kind: KINDS.get(child.type ?? '') ?? 'other', mapping: child }
    return [field, ...fieldsOf(child, field)]
  })
}

/** The fields of several indices. One that they map to different kinds is left out, as no query suits them all. */
export function sharedFields(mappings: readonly FieldMapping[]): Field[] {
  const byPath = new Map<string, Field | undefined>()
  for (const field of mappings.flatMap((mapping) => fieldsOf(mapping))) {
    const known = byPath.has(field.path) ? byPath.get(field.path) : field
    byPath.set(field.path, known?.kind === field.kind && known.nested === field.nested ? known : undefined)
  }
  return [...byPath.values()].filter((field) => field !== undefined)
}

export function isNumeric({ kind }: Field): boolean {
  return kind === 'integer' || kind === 'decimal'
}

export function hasRange(field: Field): boolean {
  return isNumeric(field) || field.kind === 'date'
}

/** Whether it can be sorted and aggregated. */
export function hasColumn(field: Field): boolean {
  return field.mapping.doc_values !== false && (hasRange(field) || ['keyword', 'boolean', 'ip'].includes(field.kind))
}

/** `shipping.freeFrom` is "Shipping › Free from". */
export function labelOf(name: string): string {
  return name.split('.').map(wordsOf).join(' › ')
}

function wordsOf(part: string): string {
  const words = part
    .replace(/(\p{Ll})(\p{Lu})(?=\p{Ll})/gu, (_, last: string, first: string) => `${last} ${first.toLowerCase()}`)
    .replace(/(?<=[^_])_+(?=[^_])/g, ' ')
  return words
    .replace(/^\p{Ll}/u, (first) => first.toUpperCase())
    .replace(/\b(id|sku|url|isbn|ip)\b/gi, (short) => short.toUpperCase())
}

/** Its numbers name things, so they are not ranged or written with thousands marks. */
export function isIdentifier(name: string): boolean {
  return /(^|[\W_])(id|sku|code|zip|key)$/i.test(name) || /[a-z](Id|ID|Code)$/.test(name)
}

export function isCoordinate(name: string): boolean {
  return /(^|[\W_])(lat|lon|lng|latitude|longitude)$/i.test(name)
}
