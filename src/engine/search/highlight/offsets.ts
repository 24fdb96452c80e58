import { isObject, type Json } from '../../json/value.js'
import type { Field } from '../../mapping/field.js'
import type { Mapping } from '../../mapping/mapping.js'

const known = new WeakMap<Field, boolean>()

/**
 * Whether the mapping has the offsets of a field's words indexed. Here a text is always analyzed again, but Elasticsearch
 * then reads the index, and so needs no limit on the text's length and sees all its words.
 */
export function hasOffsets(mapping: Mapping, field: Field): boolean {
  let result = known.get(field)
  if (result === undefined) {
    const written = field.name.split('.').reduce<Json | undefined>(childOf, mapping.toJson())
    result =
      isObject(written) && [written.index_options, written.term_vector].some((each) => `${each}`.includes('offsets'))
    known.set(field, result)
  }
  return result
}

function childOf(parent: Json | undefined, key: string): Json | undefined {
  const children = isObject(parent) ? (parent.properties ?? parent.fields) : undefined
  return isObject(children) ? children[key] : undefined
}
