import { validationFailed } from '../errors.js'
import type { Found, Job } from '../indices/by-query.js'
import type { Catalogue } from '../indices/catalogue.js'
import { DEFAULT_RESOLUTION } from '../indices/resolution.js'
import { isExternal, parseVersionType } from '../indices/versioning.js'
import type { Write } from '../indices/write.js'
import { Options } from '../json/options.js'
import { DEFAULT_BATCH_SIZE, JOB_PARAMETERS, readJobOptions, readReviser, replyToJob, toWrite } from './job-request.js'
import type { Reply, RestRequest, Route } from './route.js'
import { readRequirement, refusePipeline } from './write-parameters.js'

export const reindexRoute: Route = {
  paths: ['POST /_reindex'],
  parameters: [...JOB_PARAMETERS, 'require_alias'],
  body: 'required',
  handle: reindex,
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
  const common = readJobOptions(request, body)

  const targets = catalogue.resolveTargets(
    names.flatMap((each) => each.split(',')),
    DEFAULT_RESOLUTION,
  )
  if (catalogue.has(name) && targets.some(({ uuid }) => uuid === catalogue.requireWritable(name).uuid)) {
    throw validationFailed(`reindex cannot write into an index its reading from [${name}]`)
  }
  return replyToJob(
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
