import { freemem, loadavg, totalmem } from 'node:os'
import { getHeapStatistics } from 'node:v8'
import type { Catalogue } from '../../indices/catalogue.js'
import { healthOf } from '../../indices/index.js'
import { addressOf, CLUSTER_NAME, NODE_NAME, VERSION } from '../cluster/identity.js'
import { EVERY_STATE, RESOLUTION_PARAMETERS } from '../index-parameters.js'
import { type RestRequest, type Route, TextReply } from '../route.js'
import { countDocuments } from '../search-routes.js'
import { catAliases, catIndices, catShards, catTemplates } from './index-tables.js'
import { type Column, TABLE_PARAMETERS, tableReply } from './table.js'

const TABLES: readonly Route[] = [
  {
    paths: ['GET /_cat/aliases', 'GET /_cat/aliases/{name}'],
    parameters: [...TABLE_PARAMETERS, 'expand_wildcards'],
    handle: catAliases,
  },
  {
    paths: ['GET,POST /_cat/count', 'GET,POST /_cat/count/{index}'],
    parameters: TABLE_PARAMETERS,
    handle: catCount,
  },
  { paths: ['GET /_cat/health'], parameters: TABLE_PARAMETERS, handle: catHealth },
  {
    paths: ['GET /_cat/indices', 'GET /_cat/indices/{index}'],
    parameters: [...TABLE_PARAMETERS, ...RESOLUTION_PARAMETERS, 'health', 'pri', 'include_unloaded_segments'],
    handle: catIndices,
  },
  { paths: ['GET /_cat/nodes'], parameters: [...TABLE_PARAMETERS, 'full_id'], handle: catNodes },
  { paths: ['GET /_cat/shards', 'GET /_cat/shards/{index}'], parameters: TABLE_PARAMETERS, handle: catShards },
  { paths: ['GET /_cat/templates', 'GET /_cat/templates/{name}'], parameters: TABLE_PARAMETERS, handle: catTemplates },
]

export const catRoutes: readonly Route[] = [...TABLES, { paths: ['GET /_cat'], handle: listTables }]

function listTables(): TextReply {
  const paths = TABLES.flatMap((route) => route.paths).map((methodsAndPath) => methodsAndPath.split(' ')[1])
  return new TextReply(`${paths.join('\n')}\n`)
}

/** A table of one row, given as each column's names and value. */
function oneRow(
  shown: Record<string, string | number | undefined>,
  request: RestRequest,
  extra: typeof shown = {},
): TextReply {
  const columnsOf = (cells: typeof shown, isExtra: boolean): Column<null>[] =>
    Object.entries(cells).map(([names, value]) => ({ names, value: () => value, isExtra }))
  return tableReply([...columnsOf(shown, false), ...columnsOf(extra, true)], [null], request.parameters)
}

function clock({ parameters }: RestRequest): Record<string, string> {
  if (parameters.boolean('ts') === false) return {}
  const now = new Date()
  return {
    'epoch t time': String(Math.floor(now.getTime() / 1000)),
    'timestamp ts hms hhmmss': now.toISOString().slice(11, 19),
  }
}

async function catCount(request: RestRequest, catalogue: Catalogue): Promise<TextReply> {
  const { count } = await countDocuments(request, catalogue)
  return oneRow({ ...clock(request), 'count dc docs.count docsCount': String(count) }, request)
}

function catHealth(request: RestRequest, catalogue: Catalogue): TextReply {
  const indices = catalogue.resolve([], EVERY_STATE)
  const shards = indices.filter(({ health }) => health === 'green').length
  const cells = {
    ...clock(request),
    'cluster cl': CLUSTER_NAME,
    'status st': healthOf(indices),
    'node.total nt nodeTotal': 1,
    'node.data nd nodeData': 1,
    'shards sh shards.total shardsTotal': shards,
    'pri p shards.primary shardsPrimary': shards,
    'relo r shards.relocating shardsRelocating': 0,
    'init i shards.initializing shardsInitializing': 0,
    'unassign u shards.unassigned shardsUnassigned': indices.length - shards,
    'unassign.pri up shards.unassigned.primary shardsUnassignedPrimary': indices.length - shards,
    'pending_tasks pt pendingTasks': 0,
    'max_task_wait_time mtwt maxTaskWaitTime': '-',
    'active_shards_percent asp activeShardsPercent': `${(indices.length === 0 ? 100 : (100 * shards) / indices.length).toFixed(1)}%`,
  }
  return oneRow(cells, request)
}

function catNodes(request: RestRequest, catalogue: Catalogue): TextReply {
  const heap = getHeapStatistics()
  const [oneMinute, fiveMinutes, fifteenMinutes] = loadavg().map((load) => load.toFixed(2))
  const address = addressOf(request)
  const cells = {
    'ip i': address?.ip,
    'heap.percent hp heapPercent': Math.round((100 * heap.used_heap_size) / heap.heap_size_limit),
    'ram.percent rp ramPercent': Math.round(100 * (1 - freemem() / totalmem())),
    'load_1m l': oneMinute,
    load_5m: fiveMinutes,
    load_15m: fifteenMinutes,
    'node.role r role nodeRole': 'dm',
    'master m': '*',
    'name n': NODE_NAME,
  }
  const id = catalogue.state.uuid.slice(0, request.parameters.boolean('full_id') ? undefined : 4)
  return oneRow(cells, request, {
    'id nodeId': id,
    'pid p': process.pid,
    'http_address http': address?.http,
    'version v': VERSION.number,
  })
}
