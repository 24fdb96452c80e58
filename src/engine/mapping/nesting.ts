import type { Mapping } from './mapping.js'
import { ObjectMapper } from './object-mapper.js'
import { metadataKeyword } from './types/keyword.js'

/** Each nested object has its path in this field. */
export const NESTED_PATH_FIELD = metadataKeyword('_nested_path', true)

export function isNested(mapping: Mapping, path: string): boolean {
  const mapper = mapping.mappers.get(path)
  return mapper instanceof ObjectMapper && mapper.options.nested === true
}

/** The innermost nested object that holds a field or an object. Empty if there is none. */
export function nestedPathOf(mapping: Mapping, name: string): string {
  for (let dot = name.lastIndexOf('.'); dot > 0; dot = name.lastIndexOf('.', dot - 1)) {
    if (isNested(mapping, name.slice(0, dot))) return name.slice(0, dot)
  }
  return ''
}
