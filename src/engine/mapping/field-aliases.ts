import { illegalArgument } from '../errors.js'
import { mappingError } from './context.js'
import { FieldMapper } from './field-mapper.js'
import type { Mapping } from './mapping.js'
import { nestedPathOf } from './nesting.js'

/** An alias names a field that exists, is no alias itself, and lies in the same nested object. */
export function checkFieldAliases(mapping: Mapping): void {
  for (const [name, mapper] of mapping.mappers) {
    const path = mapper instanceof FieldMapper ? mapper.values.aliasOf : undefined
    if (path === undefined) continue
    const invalid = `Invalid [path] value [${path}] for field alias [${name}]: an alias`
    const target = mapping.mappers.get(path)
    if (target instanceof FieldMapper && target.values.aliasOf !== undefined)
      throw mappingError(`${invalid} cannot refer to ${path === name ? 'itself' : 'another alias'}.`)
    if (!(target instanceof FieldMapper))
      throw mappingError(`${invalid} must refer to an existing field in the mappings.`)
    if (nestedPathOf(mapping, path) !== nestedPathOf(mapping, name))
      throw illegalArgument(`${invalid} must have the same nested scope as its target.`)
  }
}
