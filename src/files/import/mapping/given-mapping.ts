import { UsageError } from '../../../protocol/errors.js'
import { isRecord } from '../../../protocol/json.js'
import type { FieldMapping, IndexMapping } from '../../../protocol/replies.js'
import { merged, type Properties, propertiesWith } from './properties.js'

/** What the user says of the index, which comes before any guess. */
export interface GivenMapping {
  readonly mappings: IndexMapping & { readonly properties: Properties }
  readonly settings?: Readonly<Record<string, unknown>>
}

const MAPPING_KEY = /^(properties|dynamic|dynamic_templates|_source|_meta|_routing)$/

export function givenMapping(mapping: unknown = {}, types: Readonly<Record<string, string>> = {}): GivenMapping {
  const { mappings, settings } = asIndexBody(mapping)
  const properties = Object.entries(types).reduce(
    (all, [path, type]) => merged(all, propertiesWith(path, mappingOfType(type))),
    mappings.properties ?? {},
  )
  return { mappings: { ...mappings, properties }, settings }
}

function mappingOfType(type: string): FieldMapping {
  return /^(long|integer|short|byte)$/.test(type) ? { type, coerce: false } : { type }
}

/** Takes the body that creates an index, the reply of `GET /index/_mapping`, a mapping, or its properties alone. */
function asIndexBody(given: unknown): { mappings: IndexMapping; settings?: Record<string, unknown> } {
  if (isRecord(given)) {
    const values = Object.values(given)
    const isField = (value: unknown) => isRecord(value) && (typeof value.type === 'string' || 'properties' in value)
    if (isRecord(given.mappings) || (isRecord(given.settings) && !isField(given.settings))) {
      return { mappings: given.mappings ?? {}, settings: given.settings } as never
    }
    if (values.length === 1 && isRecord(values[0]) && isRecord(values[0].mappings)) return asIndexBody(values[0])
    if (Object.keys(given).some((key) => MAPPING_KEY.test(key))) return { mappings: given }
    if (values.every(isField)) return { mappings: { properties: given as Properties } }
  }
  throw new UsageError('A mapping looks like {"properties": {"price": {"type": "float"}}}, and the one given does not.')
}
