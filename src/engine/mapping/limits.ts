import { illegalArgument } from '../errors.js'
import type { MappingContext } from './context.js'
import { type Mapper, ObjectMapper } from './object-mapper.js'

/** Objects and multi-fields count toward it. */
export function fieldLimit(context: MappingContext): number {
  return Number(context.setting('index.mapping.total_fields.limit') ?? 1000)
}

export function depthLimit(context: MappingContext): number {
  return Number(context.setting('index.mapping.depth.limit') ?? 20)
}

export function checkLimits(mappers: ReadonlyMap<string, Mapper>, context: MappingContext): void {
  const maxFields = fieldLimit(context)
  if (mappers.size > maxFields) throw illegalArgument(`Limit of total fields [${maxFields}] has been exceeded`)
  const maxNested = Number(context.setting('index.mapping.nested_fields.limit') ?? 100)
  const nested = [...mappers.values()].filter((mapper) => mapper instanceof ObjectMapper && mapper.options.nested)
  if (nested.length > maxNested) {
    throw illegalArgument(`Limit of nested fields [${maxNested}] has been exceeded`)
  }
  const maxDepth = depthLimit(context)
  const maxLength = Number(context.setting('index.mapping.field_name_length.limit') ?? Number.POSITIVE_INFINITY)
  for (const mapper of mappers.values()) {
    if (mapper instanceof ObjectMapper) checkDepth(mapper, maxDepth)
    if (mapper.key.length > maxLength) {
      throw illegalArgument(`Field name [${mapper.key}] is longer than the limit of [${maxLength}] characters`)
    }
  }
}

/** The root's own fields are at depth 1. */
export function checkDepth({ path }: ObjectMapper, maxDepth: number): void {
  if (path.split('.').length + 1 <= maxDepth) return
  throw illegalArgument(`Limit of mapping depth [${maxDepth}] has been exceeded due to object field [${path}]`)
}
