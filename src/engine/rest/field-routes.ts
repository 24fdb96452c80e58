import { validationFailed } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import type { Index } from '../indices/index.js'
import { Options } from '../json/options.js'
import { emptyObject, type JsonObject } from '../json/value.js'
import { matchesGlob } from '../mapping/glob.js'
import { ObjectMapper } from '../mapping/object-mapper.js'
import { describeEach, INCLUDING_CLOSED, RESOLUTION_PARAMETERS, requestedIndices } from './index-parameters.js'
import type { RestRequest, Route } from './route.js'

export const fieldRoutes: readonly Route[] = [
  {
    paths: ['GET /_mapping/field/{fields}', 'GET /{index}/_mapping/field/{fields}'],
    parameters: [...RESOLUTION_PARAMETERS, 'local'],
    unsupported: ['include_defaults'],
    handle: getFieldMappings,
  },
  {
    paths: ['GET,POST /_field_caps', 'GET,POST /{index}/_field_caps'],
    parameters: [...RESOLUTION_PARAMETERS, 'fields', 'include_unmapped', 'types'],
    unsupported: ['filters', 'include_empty_fields'],
    body: 'optional',
    sourceParameter: true,
    handle: getCapabilities,
  },
]

interface Capability {
  readonly type: string
  readonly searchable: boolean
  readonly aggregatable: boolean
}

const METADATA_CAPABILITIES = new Map<string, Capability>([
  ['_id', { type: '_id', searchable: true, aggregatable: false }],
  ['_ignored', { type: '_ignored', searchable: true, aggregatable: true }],
  ['_index', { type: '_index', searchable: true, aggregatable: true }],
  ['_routing', { type: '_routing', searchable: true, aggregatable: false }],
  ['_source', { type: '_source', searchable: false, aggregatable: false }],
])

const UNMAPPED: Capability = { type: 'unmapped', searchable: false, aggregatable: false }

function getFieldMappings({ parameters }: RestRequest, catalogue: Catalogue): JsonObject {
  const patterns = parameters.list('fields') ?? []
  return describeEach(requestedIndices(parameters, catalogue, INCLUDING_CLOSED), (index) => {
    const mappings = emptyObject()
    for (const [path, mapper] of index.check('read metadata').mapping.mappers) {
      if (mapper instanceof ObjectMapper || !patterns.some((pattern) => matchesGlob(pattern, path))) continue
      mappings[path] = { full_name: path, mapping: { [mapper.key]: mapper.toJson() } }
    }
    return { mappings }
  })
}

function getCapabilities(request: RestRequest, catalogue: Catalogue): JsonObject {
  const { parameters } = request
  const body = new Options(request.json() ?? {}, 'The field capabilities request', 'x_content_parse_exception')
  body.refuse('index_filter', 'runtime_mappings')
  const patterns = body.strings('fields') ?? parameters.list('fields') ?? []
  body.finish()
  if (patterns.length === 0) throw validationFailed('no fields specified')
  const types = parameters.list('types')
  const fallback = parameters.boolean('include_unmapped') ? UNMAPPED : undefined

  const indices = requestedIndices(parameters, catalogue)
  const byIndex = indices.map((index) => capabilitiesOf(index, patterns, types))
  const fields = emptyObject()
  for (const path of new Set(byIndex.flatMap((capabilities) => [...capabilities.keys()]))) {
    const entries = indices.flatMap(({ name }, place) => {
      const capability = byIndex[place].get(path) ?? fallback
      return capability ? [{ index: name, ...capability }] : []
    })
    fields[path] = describeByType(entries, METADATA_CAPABILITIES.has(path))
  }
  return { indices: indices.map(({ name }) => name), fields }
}

/** The fields that fit, and the objects that hold them. */
function capabilitiesOf(
  { mapping }: Index,
  patterns: readonly string[],
  types: readonly string[] | undefined,
): Map<string, Capability> {
  const found = new Map(
    [...METADATA_CAPABILITIES].filter(
      ([name, { type }]) => (!types || types.includes(type)) && patterns.some((pattern) => matchesGlob(pattern, name)),
    ),
  )
  for (const path of mapping.mappers.keys()) {
    const field = patterns.some((pattern) => matchesGlob(pattern, path)) ? mapping.field(path) : undefined
    if (!field || (types && !types.includes(field.type))) continue
    found.set(path, { type: field.type, searchable: field.indexed || field.docValues, aggregatable: field.docValues })
    for (let dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
      const holder = mapping.mappers.get(path.slice(0, dot))
      if (holder instanceof ObjectMapper)
        found.set(holder.path, { ...UNMAPPED, type: holder.options.nested ? 'nested' : 'object' })
    }
  }
  return found
}

/** Indices are listed only where they disagree. */
function describeByType(entries: readonly (Capability & { index: string })[], isMetadata: boolean): JsonObject {
  const types = new Set(entries.map(({ type }) => type))
  const describe = (type: string): JsonObject => {
    const alike = entries.filter((entry) => entry.type === type)
    const lacking = (ability: 'searchable' | 'aggregatable'): string[] | undefined => {
      const names = alike.filter((entry) => !entry[ability]).map(({ index }) => index)
      return names.length > 0 && names.length < alike.length ? names : undefined
    }
    return {
      type,
      metadata_field: isMetadata,
      searchable: alike.every(({ searchable }) => searchable),
      aggregatable: alike.every(({ aggregatable }) => aggregatable),
      inference: false,
      indices: types.size > 1 ? alike.map(({ index }) => index) : undefined,
      non_searchable_indices: lacking('searchable'),
      non_aggregatable_indices: lacking('aggregatable'),
    }
  }
  return Object.fromEntries([...types].map((type) => [type, describe(type)]))
}
