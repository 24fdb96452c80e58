import { illegalArgument } from '../../errors.js'
import type { Catalogue } from '../../indices/catalogue.js'
import { healthOf, type Index } from '../../indices/index.js'
import { type Statistics, statisticsOf, sumStatistics } from '../../indices/statistics.js'
import type { JsonObject } from '../../json/value.js'
import { describeBytes } from '../byte-size.js'
import { EVERY_STATE, RESOLUTION_PARAMETERS, requestedIndices } from '../index-parameters.js'
import type { Parameters } from '../parameters.js'
import type { RestRequest, Route } from '../route.js'
import { CLUSTER_NAME, VERSION } from './identity.js'

/** Elasticsearch has these too. The engine counts nothing for them, so they are left out of replies. */
const UNCOUNTED_METRICS =
  /^(bulk|completion|dense_vector|fielddata|flush|get|mappings|merge|query_cache|recovery|refresh|request_cache|shard_stats|sparse_vector|translog|warmer)$/

export const statisticsRoutes: readonly Route[] = [
  {
    paths: ['GET /_stats', 'GET /_stats/{metric}', 'GET /{index}/_stats', 'GET /{index}/_stats/{metric}'],
    parameters: [...RESOLUTION_PARAMETERS, 'level', 'forbid_closed_indices', 'include_unloaded_segments'],
    unsupported: ['completion_fields', 'fielddata_fields', 'fields', 'groups', 'include_segment_file_sizes'],
    handle: indexStatistics,
  },
  {
    paths: ['GET /_cluster/stats', 'GET /_cluster/stats/nodes/{node_id}'],
    parameters: ['timeout', 'flat_settings', 'include_remotes'],
    handle: clusterStatistics,
  },
]

export async function gatherStatistics(
  catalogue: Catalogue,
  indices: readonly Index[],
): Promise<[Index, Statistics][]> {
  return Promise.all(
    indices
      .filter((index) => !index.closed)
      .map(async (index): Promise<[Index, Statistics]> => [index, await statisticsOf(index, catalogue)]),
  )
}

/** The sum of some indices' statistics, cut down to the metrics that were asked for. */
export function describeStatistics(
  parts: readonly [Index, Statistics][],
  metrics: readonly string[] | undefined,
  parameters: Parameters,
): JsonObject {
  const total = sumStatistics(parts.map(([, statistics]) => statistics))
  const all: JsonObject = {
    docs: { count: total.docs, deleted: total.deletedDocs },
    store: describeBytes('size', total.bytes, parameters.boolean('human')),
    indexing: { index_total: total.puts, delete_total: total.deletes },
    search: { query_total: total.searches, open_contexts: total.heldSearches },
    segments: { count: total.segments },
  }
  if (!metrics || metrics.includes('_all')) return all
  const unknown = metrics.find((metric) => !Object.hasOwn(all, metric) && !UNCOUNTED_METRICS.test(metric))
  if (unknown) throw illegalArgument(`request contains unrecognized metric: [${unknown}]`)
  return Object.fromEntries(metrics.map((metric) => [metric, all[metric]]))
}

async function indexStatistics({ parameters }: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const level = parameters.choice('level', ['cluster', 'indices', 'shards']) ?? 'indices'
  const parts = await gatherStatistics(catalogue, requestedIndices(parameters, catalogue))
  const describe = (some: typeof parts): JsonObject => describeStatistics(some, parameters.list('metric'), parameters)
  const routing = { state: 'STARTED', primary: true, node: catalogue.state.uuid, relocating_node: null }
  const entries = parts.map((part) => {
    const own = describe([part])
    const shards = level === 'shards' ? { 0: [{ routing, ...own }] } : undefined
    return [
      part[0].name,
      { uuid: part[0].uuid, health: part[0].health, status: 'open', primaries: own, total: own, shards },
    ]
  })
  const described = describe(parts)
  const sum = parts.length > 0 ? described : {}
  return {
    _shards: { total: parts.length, successful: parts.length, failed: 0 },
    _all: { primaries: sum, total: sum },
    indices: level === 'cluster' ? undefined : Object.fromEntries(entries),
  }
}

async function clusterStatistics({ parameters }: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const parts = await gatherStatistics(catalogue, catalogue.resolve([], EVERY_STATE))
  return {
    _nodes: { total: 1, successful: 1, failed: 0 },
    cluster_name: CLUSTER_NAME,
    cluster_uuid: catalogue.state.uuid,
    timestamp: Date.now(),
    status: healthOf(parts.map(([index]) => index)),
    indices: {
      count: parts.length,
      shards: { total: parts.length, primaries: parts.length, replication: 0 },
      ...describeStatistics(parts, ['docs', 'store', 'segments'], parameters),
    },
    nodes: { count: { total: 1, data: 1, master: 1 }, versions: [VERSION.number] },
  }
}
