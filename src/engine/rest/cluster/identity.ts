import type { RestRequest } from '../route.js'

// The engine is a cluster of one node. Both go by the uuid of the engine's state.

export const CLUSTER_NAME = 'limber'
export const NODE_NAME = 'limber'
export const NODE_ROLES = ['data', 'master']

/** The release of Elasticsearch whose answers the engine gives. Clients read it to choose how to speak. */
export const VERSION = {
  number: '9.5.3',
  build_flavor: 'default',
  build_type: 'limber',
  build_hash: 'unknown',
  build_date: '1970-01-01T00:00:00.000Z',
  build_snapshot: false,
  lucene_version: '10.5.1',
  minimum_wire_compatibility_version: '8.19.0',
  minimum_index_compatibility_version: '8.0.0',
}

/** Where the request reached the server. An engine that is called in process has no address. */
export function addressOf({ localAddress }: RestRequest): { ip: string; http: string } | undefined {
  if (localAddress === undefined) return undefined
  return { ip: localAddress.slice(0, localAddress.lastIndexOf(':')).replace(/^\[|\]$/g, ''), http: localAddress }
}
