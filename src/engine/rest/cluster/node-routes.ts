import { arch, availableParallelism, freemem, release, totalmem, type } from 'node:os'
import type { Catalogue } from '../../indices/catalogue.js'
import type { JsonObject } from '../../json/value.js'
import { matchesGlob } from '../../mapping/glob.js'
import { describeBytes } from '../byte-size.js'
import { MAX_BODY_BYTES } from '../compression.js'
import { EVERY_STATE } from '../index-parameters.js'
import type { RestRequest, Route } from '../route.js'
import { addressOf, CLUSTER_NAME, NODE_NAME, NODE_ROLES, VERSION } from './identity.js'
import { describeStatistics, gatherStatistics } from './statistics-routes.js'

const INFO_METRICS =
  /^(_all|_none|aggregations|http|indices|ingest|jvm|os|plugins|process|remote_cluster_server|settings|thread_pool|transport)$/

export const nodeRoutes: readonly Route[] = [
  {
    paths: ['GET /_nodes', 'GET /_nodes/{node_id}', 'GET /_nodes/{node_id}/{metric}'],
    parameters: ['flat_settings', 'timeout'],
    handle: nodeInfo,
  },
  {
    paths: ['', '/{metric}', '/{metric}/{index_metric}'].flatMap((rest) => [
      `GET /_nodes/stats${rest}`,
      `GET /_nodes/{node_id}/stats${rest}`,
    ]),
    parameters: ['level', 'timeout', 'include_unloaded_segments'],
    handle: nodeStatistics,
  },
]

export function describeNode(request: RestRequest): JsonObject {
  const ip = addressOf(request)?.ip
  return { name: NODE_NAME, host: ip, ip, roles: NODE_ROLES, attributes: {} }
}

/** `/_nodes/http` names metrics, where `/_nodes/limber` names a node. */
function nodeInfo(request: RestRequest, catalogue: Catalogue): JsonObject {
  const { parameters } = request
  const first = parameters.list('node_id')
  const namesMetrics = !parameters.has('metric') && first?.every((word) => INFO_METRICS.test(word))
  const address = addressOf(request)?.http
  const sections = {
    http: address && {
      bound_address: [address],
      publish_address: address,
      ...describeBytes('max_content_length', MAX_BODY_BYTES, parameters.boolean('human')),
    },
    os: { name: type(), arch: arch(), version: release(), available_processors: availableParallelism() },
    process: { id: process.pid, mlockall: false },
    plugins: [],
  }
  const { number: version, build_flavor, build_type, build_hash } = VERSION
  const node = {
    version,
    build_flavor,
    build_type,
    build_hash,
    ...pick(sections, namesMetrics ? first : parameters.list('metric')),
  }
  return nodesReply(request, catalogue, namesMetrics ? undefined : first, node)
}

async function nodeStatistics(request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const { parameters } = request
  const parts = await gatherStatistics(catalogue, catalogue.resolve([], EVERY_STATE))
  const describe = (some: typeof parts): JsonObject =>
    describeStatistics(some, parameters.list('index_metric'), parameters)
  const byIndex = parameters.choice('level', ['node', 'indices']) === 'indices'
  const human = parameters.boolean('human')
  const { user, system } = process.cpuUsage()
  const timestamp = Date.now()
  const sections = {
    indices: {
      ...describe(parts),
      indices: byIndex ? Object.fromEntries(parts.map((part) => [part[0].name, describe([part])])) : undefined,
    },
    os: {
      timestamp,
      mem: { ...describeBytes('total', totalmem(), human), ...describeBytes('free', freemem(), human) },
    },
    process: { timestamp, cpu: { total_in_millis: Math.round((user + system) / 1000) } },
  }
  return nodesReply(request, catalogue, parameters.list('node_id'), {
    timestamp,
    ...pick(sections, parameters.list('metric')),
  })
}

/** A section that the engine has nothing true to put in, such as `jvm`, is left out. */
function pick(sections: JsonObject, metrics: readonly string[] | undefined): JsonObject {
  return Object.fromEntries(
    Object.entries(sections).filter(([name]) => !metrics || metrics.includes(name) || metrics.includes('_all')),
  )
}

function nodesReply(
  request: RestRequest,
  catalogue: Catalogue,
  selectors: readonly string[] | undefined,
  node: JsonObject,
): JsonObject {
  const id = catalogue.state.uuid
  const names = [
    '_all',
    '_local',
    '_master',
    'data:true',
    'master:true',
    id,
    NODE_NAME,
    addressOf(request)?.ip ?? NODE_NAME,
  ]
  const count = Number(selectors?.some((selector) => names.some((name) => matchesGlob(selector, name))) ?? true)
  return {
    _nodes: { total: count, successful: count, failed: 0 },
    cluster_name: CLUSTER_NAME,
    nodes: count === 0 ? {} : { [id]: { ...describeNode(request), ...node } },
  }
}
