import { illegalArgument, unsupported, validationFailed } from '../errors.js'
import { type Found, type Job, runJob } from '../indices/by-query.js'
import type { Catalogue } from '../indices/catalogue.js'
import { DEFAULT_RESOLUTION } from '../indices/resolution.js'
import { isExternal, PRIMARY_TERM, parseVersionType } from '../indices/versioning.js'
import { Write, type WriteAction } from '../indices/write.js'
import { Options } from '../json/options.js'
import { parseJson } from '../json/parse.js'
import { stringifyJson } from '../json/stringify.js'
import type { Json, JsonObject } from '../json/value.js'
import { parseScript } from '../script/script.js'
import { updateScript } from '../script/update-script.js'
import { RESOLUTION_PARAMETERS, requestedTargets } from './index-parameters.js'
import { QUERY_STRING_PARAMETERS, requestedQuery } from './query-parameters.js'
import { Reply, type RestRequest, type Route } from './route.js'
import { readSearchOptions } from './search-options.js'
import { checkWaits, readRequirement, refusePipeline } from './write-parameters.js'

const DEFAULT_BATCH_SIZE = 1000
/** `slices` and `scroll` tune how a cluster shares out the work. */
const JOB_PARAMETERS = [
  'max_docs',
  'refresh',
  'requests_per_second',
  'scroll',
  'slices',
  'timeout',
  'wait_for_active_shards',
  'wait_for_completion',
]
const BY_QUERY_PARAMETERS = [
  ...JOB_PARAMETERS,
  ...QUERY_STRING_PARAMETERS,
  ...RESOLUTION_PARAMETERS,
  'conflicts',
  'scroll_size',
  'preference',
  'request_cache',
  'routing',
  'search_type',
  'stats',
]

export const byQueryRoutes: readonly Route[] = [
  {
    paths: ['POST /{index}/_delete_by_query'],
    parameters: BY_QUERY_PARAMETERS,
    body: 'optional',
    handle: deleteByQuery,
  },
  {
    paths: ['POST /{index}/_update_by_query'],
    parameters: [...BY_QUERY_PARAMETERS, 'pipeline'],
    body: 'optional',
    handle: updateByQuery,
  },
  { paths: ['POST /_reindex'], parameters: [...JOB_PARAMETERS, 'require_alias'], body: 'required', handle: reindex },
]

/** A document as a script left it, and what the script wants done with it. */
type Revised = Found & { readonly op: 'index' | 'noop' | 'delete' }

function deleteByQuery(request: RestRequest, catalogue: Catalogue): Promise<Reply> {
  const body = new Options(request.json() ?? {}, 'The delete by query request')
  const job = readByQuery(request, body, catalogue)
  if (!job.search.query) throw validationFailed('query is missing')
  const search = { ...job.search, _source: false }
  return run(
    { ...job, search, counts: ['deleted'], writeFor: (found) => ifUnchanged(toWrite('delete', found), found) },
    request,
    catalogue,
  )
}

function updateByQuery(request: RestRequest, catalogue: Catalogue): Promise<Reply> {
  refusePipeline(request.parameters.string('pipeline'))
  const body = new Options(request.json() ?? {}, 'The update by query request')
  const revise = readReviser(body.value('script'))
  const writeFor = (found: Found): Write | undefined => {
    const revised = revise(found)
    const moved = (['_index', '_id', '_version', '_routing'] as const).find((key) => revised[key] !== found[key])
    if (moved) throw illegalArgument(`Modifying [${moved}] not allowed`)
    return revised.op === 'noop' ? undefined : ifUnchanged(toWrite(revised.op, revised), found)
  }
  return run({ ...readByQuery(request, body, catalogue), counts: ['updated', 'deleted'], writeFor }, request, catalogue)
}

function reindex(request: RestRequest, catalogue: Catalogue): Promise<Reply> {
  const body = new Options(request.json(), 'The reindex request', 'x_content_parse_exception')
  const source = new Options(body.object('source') ?? {}, '[source]')
  source.refuse('remote', 'slice', 'runtime_mappings')
  const names = source.strings('index') ?? []
  if (names.length === 0) throw validationFailed('use _all if you really want to copy from all existing indexes')
  const search = {
    query: source.object('query'),
    sort: source.value('sort') ?? '_doc',
    _source: source.value('_source'),
  }
  const batchSize = source.integer('size') ?? DEFAULT_BATCH_SIZE
  source.finish()
  const { name, writeFor } = readDestination(request, body)
  const common = readCommon(request, body)

  const targets = catalogue.resolveTargets(
    names.flatMap((each) => each.split(',')),
    DEFAULT_RESOLUTION,
  )
  if (catalogue.has(name) && targets.some(({ uuid }) => uuid === catalogue.requireWritable(name).uuid)) {
    throw validationFailed(`reindex cannot write into an index its reading from [${name}]`)
  }
  return run(
    { ...common, targets, search, batchSize, counts: ['updated', 'created', 'deleted'], writeFor },
    request,
    catalogue,
  )
}

function readDestination({ parameters }: RestRequest, body: Options): { name: string; writeFor: Job['writeFor'] } {
  const options = new Options(body.object('dest') ?? {}, '[dest]', 'x_content_parse_exception')
  const name = options.string('index')
  const action = options.choice('op_type', ['index', 'create']) ?? 'index'
  const versionType = parseVersionType(options.string('version_type'))
  const routing = options.string('routing') ?? 'keep'
  refusePipeline(options.string('pipeline'))
  options.finish()
  if (!name) throw validationFailed('index must be specified')
  if (!/^(keep|discard|=.*)$/s.test(routing))
    throw validationFailed('routing must be unset, [keep], [discard] or [=<some new value>]')
  const revise = readReviser(body.object('script'))

  const writeFor = (found: Found): Write | undefined => {
    const revised = revise(found)
    if (revised.op === 'noop') return undefined
    const write = toWrite(revised.op === 'index' ? action : 'delete', revised)
    write.sparesExisting = revised.op === 'delete' && action === 'create'
    if (revised._index === found._index) write.indexName = name
    if (revised._routing === found._routing && routing !== 'keep')
      write.routing = routing === 'discard' ? undefined : routing.slice(1)
    if (isExternal({ versionType })) write.condition = { versionType, version: revised._version }
    write.requires = readRequirement(parameters)
    return write
  }
  return { name, writeFor }
}

function readByQuery(request: RestRequest, body: Options, catalogue: Catalogue): Omit<Job, 'counts' | 'writeFor'> {
  const { parameters } = request
  body.refuse('slice')
  const inBody = body.object('query')
  const search = { query: requestedQuery(parameters) ?? inBody, sort: body.value('sort') ?? '_doc' }
  const batchSize = parameters.integer('scroll_size') ?? DEFAULT_BATCH_SIZE
  return { ...readCommon(request, body), search, batchSize, targets: requestedTargets(parameters, catalogue) }
}

/** Reads the rest of the body. */
function readCommon(
  { parameters }: RestRequest,
  body: Options,
): Pick<Job, 'maxDocs' | 'proceedsOnConflicts' | 'refresh'> {
  checkWaits(parameters)
  if (parameters.boolean('wait_for_completion') === false)
    throw unsupported('Running as a task [wait_for_completion=false]')
  if (Number(parameters.string('requests_per_second') ?? -1) !== -1)
    throw unsupported('Throttling by [requests_per_second]')
  const conflicts = body.choice('conflicts', ['abort', 'proceed'])
  const maxDocs = body.integer('max_docs') ?? parameters.integer('max_docs') ?? Infinity
  body.finish()
  if (maxDocs < 1) throw illegalArgument(`[max_docs] must be 1 or more, not [${maxDocs}]`)
  const proceedsOnConflicts = (parameters.choice('conflicts', ['abort', 'proceed']) ?? conflicts) === 'proceed'
  return { maxDocs, proceedsOnConflicts, refresh: parameters.boolean('refresh') ?? false }
}

function readReviser(json: Json | undefined): (found: Found) => Revised {
  if (json === undefined) return (found) => ({ ...found, op: 'index' })
  const script = updateScript(parseScript(json))
  const now = Date.now()
  return (found) => {
    const { _index, _id, _version, _routing = null } = found
    const ctx = script({
      op: 'index',
      _index,
      _id,
      _version,
      _routing,
      _now: now,
      _source: parseJson(sourceText(found), 'verbatim'),
    })
    const { op } = ctx
    if (op !== 'index' && op !== 'noop' && op !== 'delete')
      throw illegalArgument(`Operation type [${op}] not allowed, only [noop, index, delete] are allowed`)
    const text = (value: Json | undefined): string | undefined =>
      value === null || value === undefined ? undefined : String(value)
    const version = typeof ctx._version === 'number' || typeof ctx._version === 'bigint' ? ctx._version : _version
    return {
      ...found,
      op,
      _index: text(ctx._index) ?? '',
      _id: text(ctx._id) ?? '',
      _version: version,
      _routing: text(ctx._routing),
      _source: ctx._source,
    }
  }
}

function sourceText({ _index, _id, _source }: Found): string {
  if (_source === undefined) throw illegalArgument(`[${_index}][${_id}] didn't store _source`)
  return stringifyJson(_source)
}

function toWrite(action: WriteAction, found: Found): Write {
  const write = new Write(action, found._index)
  write.id = found._id || undefined
  write.routing = found._routing
  if (action === 'delete') return write
  write.bytes = Buffer.from(sourceText(found))
  write.end = write.bytes.length
  return write
}

function ifUnchanged(write: Write, found: Found): Write {
  write.condition = { ifSeqNo: found._seq_no, ifPrimaryTerm: PRIMARY_TERM }
  return write
}

async function run(job: Job, request: RestRequest, catalogue: Catalogue): Promise<Reply> {
  // Once begun, the job goes on even if its caller has gone, as in Elasticsearch.
  const { status, reply } = await runJob(job, catalogue, {
    ...readSearchOptions(request, catalogue),
    caller: undefined,
  })
  return new Reply(status, reply as JsonObject)
}
