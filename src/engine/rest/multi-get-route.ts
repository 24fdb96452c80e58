import { EngineError, illegalArgument, validationFailed } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import { describeDocument, findDocument, type Read } from '../indices/read.js'
import { parseVersionType } from '../indices/versioning.js'
import { Options } from '../json/options.js'
import { isObject, isScalar, type Json, type JsonObject, type Numeric } from '../json/value.js'
import { SourceFilter } from '../mapping/source-filter.js'
import { ReplyRoom, sizeOf } from '../search/reply-room.js'
import { runInSlices, type Sliced } from '../tasks/slices.js'
import { catchUp, READ_PARAMETERS, readParameters } from './get-routes.js'
import { INCLUDING_CLOSED } from './index-parameters.js'
import type { RestRequest, Route } from './route.js'

const MAX_READS = 500_000

export const multiGetRoute: Route = {
  paths: ['GET,POST /_mget', 'GET,POST /{index}/_mget'],
  parameters: [...READ_PARAMETERS, 'stored_fields'],
  unsupported: ['force_synthetic_source'],
  body: 'required',
  sourceParameter: true,
  handle: getMany,
}

async function getMany(request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const reads = readMany(request)
  for (const name of new Set(reads.map((read) => read.indexName))) {
    for (const index of catalogue.has(name) ? catalogue.resolve([name], INCLUDING_CLOSED) : [])
      await catchUp(index, request.parameters)
  }
  return { docs: await runInSlices(describeReads(reads, catalogue), request) }
}

function* describeReads(reads: readonly Read[], catalogue: Catalogue): Sliced<JsonObject[]> {
  const docs: JsonObject[] = []
  const room = new ReplyRoom()
  for (const read of reads) {
    try {
      const index = catalogue.require(read.indexName)
      docs.push(describeDocument(index, read, findDocument(index, read)))
    } catch (error) {
      if (!(error instanceof EngineError)) throw error
      docs.push({ _index: read.indexName, _id: read.id, error: error.toReply().error })
    }
    room.take(sizeOf(docs.at(-1)))
    yield
  }
  return docs
}

function readMany(request: RestRequest): Read[] {
  const defaults = readParameters(request.parameters)
  const body = new Options(request.json(), '[mget]')
  const entries = body.remainingKeys().flatMap((key) => {
    if (key === 'docs') return body.array(key) ?? []
    if (key !== 'ids') return []
    const ids = body.array(key) ?? []
    checkCount(ids.length)
    return ids.map((id) => {
      if (!isScalar(id)) throw illegalArgument('ids array element should only contain ids')
      return { _id: id }
    })
  })
  body.finish()
  checkCount(entries.length)
  const reads = entries.map((entry) => readEntry(entry, request.parameters.string('index'), defaults))
  const problems = reads.flatMap(({ indexName, id }, place) => [
    ...(indexName === undefined ? [`index is missing for doc ${place}`] : []),
    ...(id === undefined ? [`id is missing for doc ${place}`] : []),
  ])
  if (reads.length === 0) throw validationFailed('no documents to get')
  if (problems.length > 0) throw validationFailed(...problems.slice(0, 100))
  return reads as Read[]
}

function checkCount(count: number): void {
  if (count > MAX_READS) throw illegalArgument(`An mget may ask for at most ${MAX_READS} documents, not ${count}`)
}

function readEntry(entry: Json, defaultIndex: string | undefined, defaults: Read): Partial<Read> {
  if (!isObject(entry)) throw illegalArgument('docs array element should include an object')
  const options = new Options(entry, '[mget] doc', 'parse_exception')
  parseVersionType(options.string('version_type'))
  const version = typeof entry.version === 'bigint' ? (options.value('version') as Numeric) : options.number('version')
  const read = {
    indexName: options.string('_index') ?? defaultIndex,
    id: options.string('_id'),
    routing: options.string('routing') ?? defaults.routing,
    version,
    realtime: defaults.realtime,
    source: options.has('_source') ? SourceFilter.parse(options.value('_source')) : defaults.source,
    storedFields: options.strings('stored_fields') ?? defaults.storedFields,
  }
  options.finish()
  return read
}
