import type { ErrorCause } from './errors.js'
import type { Schema } from './schema.js'
import type { SearchBody } from './search.js'
import type { Explanation, SearchResult } from './search-result.js'

export interface ShardCounts {
  total: number
  successful: number
  skipped?: number
  failed: number
  failures?: { index?: string; shard?: number; reason: ErrorCause }[]
}

interface Revision {
  _index: string
  _id: string
  _version: number
  _seq_no: number
  _primary_term: number
}

export interface StoredDocument<Source> extends Revision {
  _routing?: string
  _source: Source
}

export interface WriteResult extends Revision {
  result: 'created' | 'updated' | 'deleted' | 'not_found' | 'noop'
  _shards: ShardCounts
}

export interface BulkItemResult extends Partial<WriteResult> {
  status: number
  error?: ErrorCause
}

export interface BulkReply {
  took: number
  errors: boolean
  items: Partial<Record<'index' | 'create' | 'update' | 'delete', BulkItemResult>>[]
}

/** A field as `_mapping` shows it. An object has `properties`, and may have no `type`. */
export interface FieldMapping {
  readonly type?: string
  readonly properties?: Readonly<Record<string, FieldMapping>>
  readonly fields?: Readonly<Record<string, FieldMapping>>
  readonly [option: string]: unknown
}

export interface IndexMapping {
  readonly properties?: Readonly<Record<string, FieldMapping>>
  readonly _meta?: Readonly<Record<string, unknown>>
  readonly [option: string]: unknown
}

export interface IndexDescription {
  aliases: Record<string, Record<string, unknown>>
  mappings: IndexMapping
  settings: { index: Record<string, unknown> }
}

type ClusterHealth = {
  cluster_name: string
  status: 'green' | 'yellow' | 'red'
  timed_out: boolean
  number_of_nodes: number
  number_of_data_nodes: number
  active_primary_shards: number
  active_shards: number
  relocating_shards: number
  initializing_shards: number
  unassigned_shards: number
  number_of_pending_tasks: number
  indices?: Record<string, { status: 'green' | 'yellow' | 'red'; number_of_shards: number; number_of_replicas: number }>
}

type AnySource = Record<string, unknown>
type AnySearchResult = SearchResult<Omit<SearchBody, '_source'>, Schema, AnySource> & { _scroll_id?: string }
type Acknowledged = { acknowledged: boolean }
type Freed = { succeeded: boolean; num_freed: number }
type ByQueryReply = {
  took: number
  timed_out: boolean
  total: number
  deleted: number
  batches: number
  version_conflicts: number
  noops: number
  failures: { index?: string; id?: string; status?: number; cause?: ErrorCause; reason?: ErrorCause }[]
}

/** The replies of the everyday endpoints. The others are plain objects, unless the caller names a type. */
export interface KnownReplies {
  bulk: BulkReply
  clearScroll: Freed
  closePointInTime: Freed
  count: { count: number; _shards: ShardCounts }
  create: WriteResult
  delete: WriteResult
  deleteByQuery: ByQueryReply
  explain: { _index: string; _id: string; matched: boolean; explanation?: Explanation }
  get: StoredDocument<AnySource> & { found: true }
  index: WriteResult
  info: { name: string; cluster_name: string; version: { number: string; distribution?: string } }
  mget: { docs: ((StoredDocument<AnySource> & { found: true }) | { _index: string; _id: string; found: false })[] }
  msearch: {
    took: number
    responses: ((AnySearchResult & { status: number; error?: undefined }) | { status: number; error: ErrorCause })[]
  }
  openPointInTime: { id: string }
  reindex: ByQueryReply & { created: number; updated: number }
  scroll: AnySearchResult
  search: AnySearchResult
  update: WriteResult
  updateByQuery: ByQueryReply & { updated: number }
  'cluster.health': ClusterHealth
  'indices.analyze': {
    tokens: { token: string; start_offset: number; end_offset: number; type: string; position: number }[]
  }
  'indices.close': Acknowledged
  'indices.create': Acknowledged & { index: string }
  'indices.delete': Acknowledged
  'indices.deleteAlias': Acknowledged
  'indices.deleteIndexTemplate': Acknowledged
  'indices.flush': { _shards: ShardCounts }
  'indices.forcemerge': { _shards: ShardCounts }
  'indices.get': Record<string, IndexDescription>
  'indices.getAlias': Record<string, Pick<IndexDescription, 'aliases'>>
  'indices.getMapping': Record<string, Pick<IndexDescription, 'mappings'>>
  'indices.getSettings': Record<string, Pick<IndexDescription, 'settings'>>
  'indices.open': Acknowledged
  'indices.putAlias': Acknowledged
  'indices.putIndexTemplate': Acknowledged
  'indices.putMapping': Acknowledged
  'indices.putSettings': Acknowledged
  'indices.refresh': { _shards: ShardCounts }
  'indices.updateAliases': Acknowledged
  'indices.validateQuery': { valid: boolean; explanations?: { index: string; valid: boolean; error?: string }[] }
}
