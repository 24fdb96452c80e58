import { EngineError, validationFailed } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import type { Index } from '../indices/index.js'
import { describeDocument, findDocument, type Read } from '../indices/read.js'
import { MATCH_ANY, parseVersionType } from '../indices/versioning.js'
import type { Json } from '../json/value.js'
import { SourceFilter } from '../mapping/source-filter.js'
import type { Parameters } from './parameters.js'
import { Reply, type RestRequest, type Route } from './route.js'
import { readSourceFilter, SOURCE_PARAMETERS } from './source-parameters.js'

export const READ_PARAMETERS = [
  ...SOURCE_PARAMETERS,
  '_source_exclude_vectors',
  'preference',
  'realtime',
  'refresh',
  'routing',
]

export const getRoutes: Route[] = [
  {
    paths: ['GET,HEAD /{index}/_doc/{id}'],
    parameters: [...READ_PARAMETERS, 'stored_fields', 'version', 'version_type'],
    unsupported: ['force_synthetic_source'],
    handle: getDocument,
  },
  { paths: ['GET,HEAD /{index}/_source/{id}'], parameters: READ_PARAMETERS, handle: getSource },
]

async function getDocument({ parameters }: RestRequest, catalogue: Catalogue): Promise<Reply> {
  const read = readParameters(parameters)
  const index = catalogue.require(read.indexName)
  await catchUp(index, parameters)
  const document = findDocument(index, read)
  return new Reply(document ? 200 : 404, describeDocument(index, read, document))
}

async function getSource({ parameters }: RestRequest, catalogue: Catalogue): Promise<Json> {
  const read = readParameters(parameters)
  const filter = read.source ?? SourceFilter.ALL
  if (!filter.enabled) throw validationFailed('fetching source can not be disabled')
  const index = catalogue.require(read.indexName)
  await catchUp(index, parameters)
  const document = findDocument(index, read)
  if (document && index.mapping.sourceEnabled) return filter.forMapping(index.mapping).apply(document.source) as Json
  const reason = `${document ? 'Source' : 'Document'} not found [${index.name}]/[${read.id}]`
  throw new EngineError('resource_not_found_exception', reason, { status: 404 })
}

export function readParameters(parameters: Parameters): Read {
  const version = parameters.long('version')
  const versionType = parseVersionType(parameters.string('version_type')) ?? 'internal'
  if (version !== undefined && version !== MATCH_ANY && version < (versionType === 'internal' ? 1 : 0)) {
    throw validationFailed(`illegal version value [${version}] for version type [${versionType}]`)
  }
  return {
    indexName: parameters.part('index'),
    id: parameters.part('id'),
    routing: parameters.string('routing'),
    version,
    realtime: parameters.boolean('realtime') ?? true,
    source: readSourceFilter(parameters),
    storedFields: parameters.list('stored_fields'),
  }
}

/** A read that is not real-time counts as a search. */
export function catchUp(index: Index, parameters: Parameters): Promise<void> | undefined {
  if (parameters.boolean('refresh')) return index.refresher.refresh()
  return parameters.boolean('realtime') === false ? index.refresher.beforeSearch() : undefined
}
