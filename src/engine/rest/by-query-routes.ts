import { illegalArgument, validationFailed } from '../errors.js'
import type { Found, Job } from '../indices/by-query.js'
import type { Catalogue } from '../indices/catalogue.js'
import { PRIMARY_TERM } from '../indices/versioning.js'
import type { Write } from '../indices/write.js'
import { Options } from '../json/options.js'
import { RESOLUTION_PARAMETERS, requestedTargets } from './index-parameters.js'
import { DEFAULT_BATCH_SIZE, JOB_PARAMETERS, readJobOptions, readReviser, replyToJob, toWrite } from './job-request.js'
import { QUERY_STRING_PARAMETERS, requestedQuery } from './query-parameters.js'
import type { Reply, RestRequest, Route } from './route.js'
import { refusePipeline } from './write-parameters.js'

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
]

function deleteByQuery(request: RestRequest, catalogue: Catalogue): Promise<Reply> {
  const body = new Options(request.json() ?? {}, 'The delete by query request')
  const job = readByQuery(request, body, catalogue)
  if (!job.search.query) throw validationFailed('query is missing')
  const search = { ...job.search, _source: false }
  return replyToJob(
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
  return replyToJob(
    { ...readByQuery(request, body, catalogue), counts: ['updated', 'deleted'], writeFor },
    request,
    catalogue,
  )
}

function readByQuery(request: RestRequest, body: Options, catalogue: Catalogue): Omit<Job, 'counts' | 'writeFor'> {
  const { parameters } = request
  body.refuse('slice')
  const inBody = body.object('query')
  const search = { query: requestedQuery(parameters) ?? inBody, sort: body.value('sort') ?? '_doc' }
  const batchSize = parameters.integer('scroll_size') ?? DEFAULT_BATCH_SIZE
  return { ...readJobOptions(request, body), search, batchSize, targets: requestedTargets(parameters, catalogue) }
}

function ifUnchanged(write: Write, found: Found): Write {
  write.condition = { ifSeqNo: found._seq_no, ifPrimaryTerm: PRIMARY_TERM }
  return write
}
