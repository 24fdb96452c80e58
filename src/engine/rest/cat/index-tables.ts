import type { Alias } from '../../indices/aliases.js'
import type { Catalogue } from '../../indices/catalogue.js'
import type { Index } from '../../indices/index.js'
import { type Statistics, statisticsOf } from '../../indices/statistics.js'
import type { Template } from '../../indices/templates.js'
import { matchesGlob } from '../../mapping/glob.js'
import { isListed } from '../alias-routes.js'
import { addressOf, NODE_NAME } from '../cluster/identity.js'
import { EVERY_STATE, INCLUDING_CLOSED, readResolution, requestedIndices } from '../index-parameters.js'
import type { RestRequest, TextReply } from '../route.js'
import { type Column, tableReply } from './table.js'

interface IndexRow {
  readonly index: Index
  /** Absent for a closed or damaged index. */
  readonly statistics: Statistics | undefined
}

const storeSize = ({ statistics }: IndexRow): number | undefined => statistics?.bytes
const createdAt = ({ index }: IndexRow): number => Number(index.setting('index.creation_date'))

const INDEX_COLUMNS: readonly Column<IndexRow>[] = [
  { names: 'health h', value: ({ index }) => index.health },
  { names: 'status s', value: ({ index }) => (index.closed ? 'close' : 'open') },
  { names: 'index i idx', value: ({ index }) => index.name },
  { names: 'uuid id', value: ({ index }) => index.uuid },
  { names: 'pri p shards.primary shardsPrimary', value: () => 1 },
  {
    names: 'rep r shards.replica shardsReplica',
    value: ({ index }) => Number(index.setting('index.number_of_replicas')),
  },
  { names: 'docs.count dc docsCount', value: ({ statistics }) => statistics?.docs },
  { names: 'docs.deleted dd docsDeleted', value: ({ statistics }) => statistics?.deletedDocs },
  { names: 'creation.date cd', value: createdAt, isExtra: true },
  { names: 'creation.date.string cds', value: (row) => new Date(createdAt(row)).toISOString(), isExtra: true },
  { names: 'store.size ss storeSize', value: storeSize, isBytes: true },
  { names: 'pri.store.size', value: storeSize, isBytes: true },
  { names: 'dataset.size', value: storeSize, isBytes: true },
  { names: 'segments.count sc segmentsCount', value: ({ statistics }) => statistics?.segments, isExtra: true },
]

const ALIAS_COLUMNS: readonly Column<{ name: string; index: string; alias: Alias }>[] = [
  { names: 'alias a', value: ({ name }) => name },
  { names: 'index i idx', value: ({ index }) => index },
  { names: 'filter f fi', value: ({ alias }) => (alias.filter ? '*' : '-') },
  { names: 'routing.index ri routingIndex', value: ({ alias }) => alias.index_routing ?? '-' },
  { names: 'routing.search rs routingSearch', value: ({ alias }) => alias.search_routing ?? '-' },
  { names: 'is_write_index w isWriteIndex', value: ({ alias }) => String(alias.is_write_index ?? '-') },
]

const TEMPLATE_COLUMNS: readonly Column<[name: string, template: Template]>[] = [
  { names: 'name n', value: ([name]) => name },
  { names: 'index_patterns t', value: ([, { patterns = [] }]) => `[${patterns.join(', ')}]` },
  { names: 'order o p', value: ([, { rank = 0 }]) => rank },
  { names: 'version v', value: ([, { version }]) => version },
  { names: 'composed_of c', value: ([, { components }]) => (components ? `[${components.join(', ')}]` : '') },
]

export async function catIndices({ parameters }: RestRequest, catalogue: Catalogue): Promise<TextReply> {
  const health = parameters.choice('health', ['green', 'yellow', 'red'])
  const indices = requestedIndices(parameters, catalogue, INCLUDING_CLOSED)
  return tableReply(
    INDEX_COLUMNS,
    await indexRows(
      catalogue,
      indices.filter((index) => (health ?? index.health) === index.health),
    ),
    parameters,
  )
}

export async function catShards(request: RestRequest, catalogue: Catalogue): Promise<TextReply> {
  const columns: Column<IndexRow>[] = [
    { names: 'index i idx', value: ({ index }) => index.name },
    { names: 'shard s sh', value: () => '0' },
    { names: 'prirep p pr primaryOrReplica', value: () => 'p' },
    { names: 'state st', value: ({ index }) => (index.health === 'red' ? 'UNASSIGNED' : 'STARTED') },
    { names: 'docs d dc', value: ({ statistics }) => statistics?.docs },
    { names: 'store sto', value: storeSize, isBytes: true },
    { names: 'dataset', value: storeSize, isBytes: true },
    { names: 'ip', value: () => addressOf(request)?.ip },
    { names: 'node n', value: () => NODE_NAME },
  ]
  return tableReply(
    columns,
    await indexRows(catalogue, requestedIndices(request.parameters, catalogue, EVERY_STATE)),
    request.parameters,
  )
}

export function catAliases({ parameters }: RestRequest, catalogue: Catalogue): TextReply {
  const patterns = parameters.list('name') ?? ['*']
  const indices = catalogue.resolve([], readResolution(parameters, EVERY_STATE))
  const rows = indices.flatMap(({ name: index, aliasTable }) =>
    [...aliasTable].map(([name, alias]) => ({ name, index, alias })),
  )
  return tableReply(
    ALIAS_COLUMNS,
    rows.filter(({ name }) => isListed(patterns, name)),
    parameters,
  )
}

export function catTemplates({ parameters }: RestRequest, catalogue: Catalogue): TextReply {
  const { legacy, index } = catalogue.state.templates
  const rows = [...legacy, ...index].filter(([name]) => matchesGlob(parameters.string('name') ?? '*', name))
  return tableReply(TEMPLATE_COLUMNS, rows, parameters)
}

function indexRows(catalogue: Catalogue, indices: readonly Index[]): Promise<IndexRow[]> {
  return Promise.all(
    indices.map(async (index) => ({
      index,
      statistics: index.closed || index.health === 'red' ? undefined : await statisticsOf(index, catalogue),
    })),
  )
}
