import { EngineError, illegalArgument, validationFailed } from '../../errors.js'
import type { Catalogue } from '../../indices/catalogue.js'
import { indexNotFound } from '../../indices/resolution.js'
import { Options } from '../../json/options.js'
import type { JsonObject } from '../../json/value.js'
import { EVERY_STATE } from '../index-parameters.js'
import type { RestRequest, Route } from '../route.js'
import { healthRoute } from './health-route.js'
import { CLUSTER_NAME, NODE_NAME, NODE_ROLES, VERSION } from './identity.js'
import { nodeRoutes } from './node-routes.js'
import { clusterSettingsRoutes } from './settings-routes.js'
import { stateRoute } from './state-route.js'
import { statisticsRoutes } from './statistics-routes.js'

export const clusterRoutes: readonly Route[] = [
  {
    paths: ['GET,HEAD /'],
    handle: (_request, { state }) => ({
      name: NODE_NAME,
      cluster_name: CLUSTER_NAME,
      cluster_uuid: state.uuid,
      version: VERSION,
      tagline: 'You Know, for Search',
    }),
  },
  healthRoute,
  stateRoute,
  ...nodeRoutes,
  ...statisticsRoutes,
  ...clusterSettingsRoutes,
  {
    paths: ['GET,POST /_cluster/allocation/explain'],
    parameters: [
      'index',
      'shard',
      'primary',
      'current_node',
      'include_disk_info',
      'include_yes_decisions',
      'master_timeout',
    ],
    body: 'optional',
    handle: explainAllocation,
  },
  {
    paths: ['GET /_license'],
    parameters: ['local', 'accept_enterprise', 'master_timeout'],
    handle: (_request, catalogue) => describeLicense(catalogue),
  },
  {
    paths: ['GET /_data_stream', 'GET /_data_stream/{name}'],
    parameters: ['expand_wildcards', 'include_defaults', 'master_timeout', 'verbose'],
    handle: findDataStreams,
  },
]

function explainAllocation(request: RestRequest, catalogue: Catalogue): JsonObject {
  const { parameters } = request
  const body = new Options(request.json() ?? {}, 'The allocation explain request', 'x_content_parse_exception')
  const name = body.string('index') ?? parameters.string('index')
  const shard = body.integer('shard') ?? parameters.integer('shard')
  const primary = body.boolean('primary') ?? parameters.boolean('primary')
  body.ignore('current_node')
  body.finish()
  if (name === undefined)
    throw illegalArgument(
      'There are no unassigned shards in this cluster. Name an assigned one to explain its allocation.',
    )
  if (shard === undefined || primary === undefined) throw validationFailed('shard and primary must be specified')
  const [index] = catalogue.resolve([name], { ...EVERY_STATE, allowNoIndices: false })
  if (shard !== 0 || !primary)
    throw new EngineError('shard_not_found_exception', `[${name}] has one shard, the primary 0`, { status: 404 })
  return {
    index: index.name,
    shard,
    primary,
    current_state: 'started',
    current_node: { id: catalogue.state.uuid, name: NODE_NAME, attributes: {}, roles: NODE_ROLES },
    can_remain_on_current_node: 'yes',
    can_rebalance_cluster: 'no',
    can_rebalance_to_other_node: 'no',
    rebalance_explanation: 'The engine is one node, so there is nowhere to move the shard.',
  }
}

/** Tools ask before they start. `basic` is the level whose features need no key. */
function describeLicense({ state }: Catalogue): JsonObject {
  const issued = { issue_date: new Date(state.createdAt).toISOString(), issue_date_in_millis: state.createdAt }
  return {
    license: {
      status: 'active',
      uid: state.uuid,
      type: 'basic',
      ...issued,
      max_nodes: 1,
      issued_to: CLUSTER_NAME,
      issuer: 'limber',
      start_date_in_millis: -1,
    },
  }
}

function findDataStreams({ parameters }: RestRequest): JsonObject {
  const named = parameters.list('name')?.find((name) => name !== '_all' && !name.includes('*'))
  if (named !== undefined) throw indexNotFound(named)
  return { data_streams: [] }
}
