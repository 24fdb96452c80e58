// All that is public, but for `connect`, which each entry point binds to its platform.
export {
  ConnectionError,
  type ErrorCause,
  LimberError,
  ResponseError,
  TimeoutError,
  UsageError,
} from '../protocol/errors.js'
export type { JsonCodec } from '../protocol/json.js'
export type { ApiRequest, ApiResponse } from '../protocol/message.js'
export type { Query } from '../protocol/query.js'
export type { StoredDocument, WriteResult } from '../protocol/replies.js'
export type { SearchBody } from '../protocol/search.js'
export type { LogEntry, Logger } from '../transport/log-entry.js'
export { loggers } from '../transport/loggers.js'
export type { NodeMetrics } from '../transport/node-pool.js'
export type { Location } from '../transport/open-dispatcher.js'
export type { Attempt, Interceptor, Transport, TransportRequest } from '../transport/transport.js'
export { agg } from './builders/agg.js'
export { q } from './builders/q.js'
export { sort } from './builders/sort.js'
export { BulkError } from './bulk/bulk-error.js'
export type {
  BulkFailure,
  BulkIndexer,
  BulkIndexerOptions,
  BulkOperation,
  BulkOptions,
  BulkStats,
  BulkSuccess,
} from './bulk/bulk-types.js'
export type { Client, ConnectOptions } from './client.js'
export { MappingConflictError } from './ensure.js'
export type { IndexHandle } from './index-handle.js'
export {
  type DocumentOf,
  defineIndex,
  dynamicField,
  type IndexDefinition,
  type InputOf,
  type QueryOf,
  type SearchOf,
} from './mapping/define-index.js'
export { field } from './mapping/field.js'
export type { Field, NoFields } from './mapping/field-type.js'
export type * from './nameable.js'
export type { CallOptions } from './requester.js'
