import { activeBlocks } from '../../indices/blocks.js'
import type { Catalogue } from '../../indices/catalogue.js'
import type { Index } from '../../indices/index.js'
import type { JsonObject } from '../../json/value.js'
import { describeEach, INCLUDING_CLOSED, RESOLUTION_PARAMETERS, requestedIndices } from '../index-parameters.js'
import type { RestRequest, Route } from '../route.js'
import { describeSettings } from '../settings-routes.js'
import { describeLegacy } from '../template-routes.js'
import { CLUSTER_NAME } from './identity.js'
import { describeNode } from './node-routes.js'

export const stateRoute: Route = {
  paths: ['GET /_cluster/state', 'GET /_cluster/state/{metric}', 'GET /_cluster/state/{metric}/{index}'],
  parameters: [...RESOLUTION_PARAMETERS, 'flat_settings', 'local', 'master_timeout'],
  unsupported: ['wait_for_metadata_version', 'wait_for_timeout'],
  handle: clusterState,
}

function clusterState(request: RestRequest, catalogue: Catalogue): JsonObject {
  const { parameters } = request
  const { uuid, version, templates } = catalogue.state
  const indices = requestedIndices(parameters, catalogue, {
    ...INCLUDING_CLOSED,
    ignoreUnavailable: true,
    hidden: true,
  })
  const shardOf = ({ name }: Index): JsonObject => ({
    state: 'STARTED',
    primary: true,
    node: uuid,
    relocating_node: null,
    shard: 0,
    index: name,
  })
  const blocked = indices.filter((index) => activeBlocks(index.definition.settings).length > 0)
  const sections: Record<string, () => JsonObject> = {
    version: () => ({ version, state_uuid: `${uuid}-${version}` }),
    master_node: () => ({ master_node: uuid }),
    blocks: () => ({ blocks: { indices: blocked.length > 0 ? describeEach(blocked, describeBlocks) : undefined } }),
    nodes: () => ({ nodes: { [uuid]: describeNode(request) } }),
    metadata: () => ({
      metadata: {
        cluster_uuid: uuid,
        templates: Object.fromEntries(
          [...templates.legacy].map(([name, template]) => [name, describeLegacy(template, false)]),
        ),
        indices: describeEach(indices, (index) => ({
          state: index.closed ? 'close' : 'open',
          ...describeSettings(index, parameters),
          mappings: { _doc: index.mapping.toJson() },
          aliases: index.aliases,
        })),
      },
    }),
    routing_table: () => ({
      routing_table: { indices: describeEach(indices, (index) => ({ shards: { 0: [shardOf(index)] } })) },
    }),
    routing_nodes: () => ({ routing_nodes: { unassigned: [], nodes: { [uuid]: indices.map(shardOf) } } }),
  }
  const metrics = parameters.list('metric') ?? ['_all']
  const wanted = Object.keys(sections).filter((name) => metrics.includes(name) || metrics.includes('_all'))
  return Object.assign({ cluster_name: CLUSTER_NAME, cluster_uuid: uuid }, ...wanted.map((name) => sections[name]()))
}

function describeBlocks(index: Index): JsonObject {
  return Object.fromEntries(
    activeBlocks(index.definition.settings).map(({ id, description }) => [id, { description, retryable: false }]),
  )
}
