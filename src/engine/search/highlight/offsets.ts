import { isObject, type Json } from '../../json/value.js'
import type { Field } from '../../mapping/field.js'
import type { Mapping } from '../../mapping/mapping.js'
import type { Deferred, Sought } from './clause.js'

export type OffsetStore = 'postings' | 'vectors' | 'none'

const known = new WeakMap<Field, OffsetStore>()

/**
 * Where the mapping has the offsets of a field's words kept. Here a text is always analyzed again, but Elasticsearch
 * reads them if it can, and then needs no limit on the text's length and sees all its words.
 */
export function offsetStore(mapping: Mapping, field: Field): OffsetStore {
  const store = known.get(field) ?? readOffsetStore(mapping, field)
  known.set(field, store)
  return store
}

function readOffsetStore(mapping: Mapping, field: Field): OffsetStore {
  const written = field.name.split('.').reduce<Json | undefined>(childOf, mapping.toJson())
  const hasOffsets = (key: string) => isObject(written) && `${written[key]}`.includes('offsets')
  if (hasOffsets('index_options')) return 'postings'
  return hasOffsets('term_vector') ? 'vectors' : 'none'
}

function childOf(parent: Json | undefined, key: string): Json | undefined {
  const children = isObject(parent) ? (parent.properties ?? parent.fields) : undefined
  return isObject(children) ? children[key] : undefined
}

/** Whether Elasticsearch would read the offsets. For a pattern, it analyzes the text in place of reading postings. */
export function readsOffsets(store: OffsetStore, sought: readonly (Sought | Deferred)[]): boolean {
  const isExact = (text: Sought | Deferred) => text.kind === 'term' || (text.kind === 'phrase' && !text.maxExpansions)
  return store === 'vectors' || (store === 'postings' && sought.every(isExact))
}
