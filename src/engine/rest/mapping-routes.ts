import { analyzeRequest, type SpacedAnalyzer } from '../analysis/analyze-request.js'
import { Analyzers } from '../analysis/registry.js'
import { illegalArgument, validationFailed } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import { redefineAll } from '../indices/index.js'
import type { JsonObject } from '../json/value.js'
import type { Field } from '../mapping/field.js'
import {
  AT_LEAST_ONE,
  describeEach,
  INCLUDING_CLOSED,
  RESOLUTION_PARAMETERS,
  requestedIndices,
} from './index-parameters.js'
import type { RestRequest, Route } from './route.js'
import { checkWaits } from './write-parameters.js'

const MAX_ANALYZED_BYTES = 2 ** 20

export const mappingRoutes: Route[] = [
  {
    paths: ['GET /_mapping', 'GET /_mappings', 'GET /{index}/_mapping', 'GET /{index}/_mappings'],
    parameters: [...RESOLUTION_PARAMETERS, 'local', 'master_timeout'],
    handle: getMappings,
  },
  {
    paths: ['PUT,POST /{index}/_mapping', 'PUT,POST /{index}/_mappings'],
    parameters: [...RESOLUTION_PARAMETERS, 'timeout', 'master_timeout', 'write_index_only'],
    body: 'required',
    handle: putMapping,
  },
  {
    paths: ['GET,POST /_analyze', 'GET,POST /{index}/_analyze'],
    body: 'required',
    sourceParameter: true,
    handle: analyze,
  },
]

function getMappings({ parameters }: RestRequest, catalogue: Catalogue): JsonObject {
  checkWaits(parameters)
  return describeEach(requestedIndices(parameters, catalogue, { ...INCLUDING_CLOSED, closed: false }), (index) => ({
    mappings: index.check('read metadata').mapping.toJson(),
  }))
}

async function putMapping(request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  checkWaits(request.parameters)
  const update = request.json()
  if (update === undefined) throw validationFailed('mapping source is empty')
  const indices = requestedIndices(request.parameters, catalogue, AT_LEAST_ONE).map((index) =>
    index.check('write metadata'),
  )
  await redefineAll(indices, (definition) => definition.withMapping(definition.mapping.merge(update)))
  return { acknowledged: true }
}

function analyze(request: RestRequest, catalogue: Catalogue): JsonObject {
  // The tokens are counted only once they have all been made.
  if (request.body.length > MAX_ANALYZED_BYTES)
    throw illegalArgument(`The body of [_analyze] may be at most ${MAX_ANALYZED_BYTES} bytes. Send a shorter text.`)
  const body = request.json() ?? {}
  const name = request.parameters.string('index')
  if (name === undefined) return analyzeRequest(body, new Analyzers(undefined))
  const index = catalogue.require(name)
  const maxTokens = Number(index.setting('index.analyze.max_token_count'))
  return analyzeRequest(body, index.mapping.analyzers, (field) => analyzerOf(index.mapping.field(field)), maxTokens)
}

function analyzerOf(field: Field | undefined): SpacedAnalyzer | undefined {
  if (field === undefined) return undefined
  if (field.kind === 'text' || field.kind === 'keyword')
    return { analyzer: field.analyzer, positionGap: field.schema.positionGap }
  throw illegalArgument(`Can't process field [${field.name}], Analysis requests are only supported on tokenized fields`)
}
