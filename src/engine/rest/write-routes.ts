import { illegalArgument } from '../errors.js'
import { applyWrite, targetOf } from '../indices/apply-write.js'
import type { Catalogue } from '../indices/catalogue.js'
import { validateWrite, Write, type WriteAction } from '../indices/write.js'
import { RawJson } from '../json/value.js'
import { Reply, type RestRequest, type Route } from './route.js'
import { readSourceFilter, SOURCE_PARAMETERS } from './source-parameters.js'
import { readUpdateBody } from './update-body.js'
import {
  CONDITION_PARAMETERS,
  checkWaits,
  DOCUMENT_PARAMETERS,
  readCondition,
  readRefresh,
  readRequirement,
  refusePipeline,
  WRITE_PARAMETERS,
} from './write-parameters.js'
import { writeMembers, writeStatus } from './write-reply.js'

const DELETE_PARAMETERS = [...WRITE_PARAMETERS, ...CONDITION_PARAMETERS]
const INDEX_PARAMETERS = [...DELETE_PARAMETERS, ...DOCUMENT_PARAMETERS, 'op_type', 'pipeline', 'require_data_stream']
const UPDATE_PARAMETERS = ['retry_on_conflict', 'doc_as_upsert', 'lang']

export const writeRoutes: Route[] = [
  {
    paths: ['PUT,POST /{index}/_doc/{id}'],
    parameters: INDEX_PARAMETERS,
    body: 'required',
    handle: (request, catalogue) => indexDocument(request, catalogue, ['index', 'create']),
  },
  {
    paths: ['POST /{index}/_doc'],
    parameters: INDEX_PARAMETERS,
    body: 'required',
    handle: (request, catalogue) => indexDocument(request, catalogue, ['create', 'index']),
  },
  {
    paths: ['PUT,POST /{index}/_create/{id}'],
    parameters: INDEX_PARAMETERS,
    body: 'required',
    handle: (request, catalogue) => indexDocument(request, catalogue, ['create']),
  },
  {
    paths: ['POST /{index}/_update/{id}'],
    parameters: [...DELETE_PARAMETERS, ...DOCUMENT_PARAMETERS, ...SOURCE_PARAMETERS, ...UPDATE_PARAMETERS],
    body: 'optional',
    handle: updateDocument,
  },
  {
    paths: ['DELETE /{index}/_doc/{id}'],
    parameters: DELETE_PARAMETERS,
    handle: (request, catalogue) => perform(readWrite(request, 'delete'), request, catalogue),
  },
]

/** @param actions The values that `op_type` may have, with its default first. */
function indexDocument(request: RestRequest, catalogue: Catalogue, actions: readonly WriteAction[]): Promise<Reply> {
  const opType = request.parameters.string('op_type')?.toLowerCase() ?? actions[0]
  const action = actions.find((allowed) => allowed === opType)
  if (!action) throw illegalArgument(`opType must be '${actions.join("' or '")}', found: [${opType}]`)
  refusePipeline(request.parameters.string('pipeline'))
  const write = readWrite(request, action)
  write.bytes = request.body
  write.end = request.body.length
  return perform(write, request, catalogue)
}

function updateDocument(request: RestRequest, catalogue: Catalogue): Promise<Reply> {
  const { parameters } = request
  const write = readWrite(request, 'update')
  readUpdateBody(request.body, write, {
    retries: parameters.integer('retry_on_conflict'),
    docAsUpsert: parameters.boolean('doc_as_upsert'),
    echo: readSourceFilter(parameters),
  })
  return perform(write, request, catalogue)
}

function readWrite({ parameters }: RestRequest, action: WriteAction): Write {
  checkWaits(parameters)
  const write = new Write(action, parameters.part('index'))
  write.id = parameters.string('id')
  write.routing = parameters.string('routing') || undefined
  write.condition = readCondition(parameters)
  write.requires = readRequirement(parameters)
  return write
}

async function perform(write: Write, request: RestRequest, catalogue: Catalogue): Promise<Reply> {
  const refresh = readRefresh(request.parameters)
  validateWrite(write)
  await catalogue.prepareWrite(write.indexName, write.createsIndex)
  const index = targetOf(write, catalogue)
  const result = applyWrite(index, write)
  // A no-op refreshes nothing. It does wait for the disk, as it vouches for an earlier write that may not be there yet.
  const policy = result.result === 'noop' ? 'false' : refresh
  await index.settle(policy, request.signal)

  const members = writeMembers(result, policy === 'true')
  const body = new RawJson(`{"_index":${JSON.stringify(index.name)},"_id":${JSON.stringify(write.id)}${members}}`)
  return new Reply(writeStatus(result), body, result.result === 'created' ? { location: locate(write) } : undefined)
}

function locate({ indexName, id = '', routing }: Write): string {
  const query = routing === undefined ? '' : `?routing=${encodePart(routing)}`
  return `/${encodePart(indexName)}/_doc/${encodePart(id)}${query}`
}

/** A caller in this process can send half of a surrogate pair, which UTF-8 turns into U+FFFD. */
function encodePart(text: string): string {
  return encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\ufffd'))
}
