import { illegalArgument, unsupported } from '../errors.js'
import { type Found, type Job, runJob } from '../indices/by-query.js'
import type { Catalogue } from '../indices/catalogue.js'
import { Write, type WriteAction } from '../indices/write.js'
import type { Options } from '../json/options.js'
import { parseJson } from '../json/parse.js'
import { stringifyJson } from '../json/stringify.js'
import type { Json } from '../json/value.js'
import { parseScript } from '../script/script.js'
import { updateScript } from '../script/update-script.js'
import { Reply, type RestRequest } from './route.js'
import { readSearchOptions } from './search-options.js'
import { checkWaits } from './write-parameters.js'

// What delete by query, update by query and reindex share.

export const DEFAULT_BATCH_SIZE = 1000
/** `slices` and `scroll` tune how a cluster shares out the work. */
export const JOB_PARAMETERS = [
  'max_docs',
  'refresh',
  'requests_per_second',
  'scroll',
  'slices',
  'timeout',
  'wait_for_active_shards',
  'wait_for_completion',
]

/** A document as a script left it, and what the script wants done with it. */
type Revised = Found & { readonly op: 'index' | 'noop' | 'delete' }

/** Reads the rest of the body. */
export function readJobOptions(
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

export function readReviser(json: Json | undefined): (found: Found) => Revised {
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

export function toWrite(action: WriteAction, found: Found): Write {
  const write = new Write(action, found._index)
  write.id = found._id || undefined
  write.routing = found._routing
  if (action === 'delete') return write
  write.bytes = Buffer.from(sourceText(found))
  write.end = write.bytes.length
  return write
}

export async function replyToJob(job: Job, request: RestRequest, catalogue: Catalogue): Promise<Reply> {
  // Once begun, the job goes on even if its caller has gone, as in Elasticsearch.
  const { status, reply } = await runJob(job, catalogue, {
    ...readSearchOptions(request, catalogue),
    caller: undefined,
  })
  return new Reply(status, reply)
}
