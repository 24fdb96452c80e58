import { illegalArgument, validationFailed } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import { Options } from '../json/options.js'
import { parseTimeValue } from '../json/time-value.js'
import { asList, isArray, isObject, type Json, type JsonObject, LONG_MAX } from '../json/value.js'
import { RESOLUTION_PARAMETERS, requestedTargets } from './index-parameters.js'
import { Reply, type RestRequest, type Route } from './route.js'

const TIE_BREAKER = '_shard_doc'

export const pointInTimeRoutes: readonly Route[] = [
  {
    paths: ['POST /{index}/_pit'],
    parameters: [
      ...RESOLUTION_PARAMETERS,
      'keep_alive',
      'preference',
      'routing',
      'allow_partial_search_results',
      'max_concurrent_shard_requests',
    ],
    body: 'optional',
    handle: openPointInTime,
  },
  { paths: ['DELETE /_pit'], body: 'required', handle: closePointInTime },
]

export interface PointInTime {
  readonly id: string
  readonly keepAliveMs: number | undefined
}

/** Takes `pit` out of a search's body. Its sort gets a tie-breaker, so that `search_after` skips no hit. */
export function splitPointInTime(body: JsonObject): { pit: PointInTime | undefined; rest: JsonObject } {
  const sort = body.sort === undefined ? [] : asList(body.sort)
  const hasTieBreaker = sort.some((entry) => entry === TIE_BREAKER || (isObject(entry) && TIE_BREAKER in entry))
  if (body.pit === undefined) {
    if (hasTieBreaker) throw validationFailed(`[${TIE_BREAKER}] sort field cannot be used without [point in time]`)
    return { pit: undefined, rest: body }
  }
  const { pit: json, ...rest } = body
  const pit = parsePointInTime(json)
  if (hasTieBreaker || sort.length === 0 || rest.collapse) return { pit, rest }
  const after = rest.search_after
  // Values from a search without the tie-breaker still mean "after all of these".
  const extended = isArray(after) && after.length === sort.length ? { search_after: [...after, LONG_MAX] } : {}
  return { pit, rest: { ...rest, ...extended, sort: [...sort, TIE_BREAKER] } }
}

function parsePointInTime(json: Json | undefined): PointInTime {
  const options = new Options(json, '[pit]', 'x_content_parse_exception')
  const id = options.string('id')
  const keepAlive = options.string('keep_alive')
  options.finish()
  if (id === undefined) throw illegalArgument('point in time id is not provided')
  return { id, keepAliveMs: keepAlive === undefined ? undefined : parseTimeValue(keepAlive, 'keep_alive') }
}

async function openPointInTime(request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const body = new Options(request.json() ?? {}, 'The request for a point in time', 'x_content_parse_exception')
  body.refuse('index_filter')
  body.finish()
  const keepAliveMs = request.parameters.time('keep_alive')
  if (keepAliveMs === undefined) throw validationFailed('[keep_alive] is not specified')
  const targets = requestedTargets(request.parameters, catalogue)
  const id = await catalogue.pointsInTime.hold(targets, keepAliveMs, undefined)
  return { id, _shards: { total: targets.length, successful: targets.length, skipped: 0, failed: 0 } }
}

function closePointInTime(request: RestRequest, { pointsInTime }: Catalogue): Reply {
  const freed = pointsInTime.release(parsePointInTime(request.json()).id)
  return new Reply(freed > 0 ? 200 : 404, { succeeded: true, num_freed: freed })
}
