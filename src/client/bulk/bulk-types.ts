import type { BulkItemResult } from '../../protocol/replies.js'
import type { Script } from '../../protocol/schema.js'
import type { Id } from '../documents.js'

export type BulkAction = 'index' | 'create' | 'update' | 'delete'

interface Conditions {
  readonly routing?: string
  readonly if_seq_no?: number
  readonly if_primary_term?: number
  readonly version?: number | bigint
  readonly version_type?: 'external' | 'external_gte'
}

/** One write. The action defaults to `index`, and an `index` or `create` without an id is given a new one. */
export type BulkOperation<Document, Changes> = Conditions &
  (
    | { readonly action?: 'index' | 'create'; readonly id?: Id; readonly document: Document }
    | {
        readonly action: 'update'
        readonly id: Id
        /** The fields to change. Give this or `script`. */
        readonly document?: Changes
        readonly script?: Script | string
        readonly upsert?: Document
        readonly doc_as_upsert?: boolean
        readonly retry_on_conflict?: number
      }
    | { readonly action: 'delete'; readonly id: Id; readonly document?: unknown }
  )

export interface BulkSuccess<Document> {
  readonly action: BulkAction
  readonly id: string
  /** The very object that was given. */
  readonly document: Document
  readonly result: BulkItemResult
}

export interface BulkFailure<Document> {
  readonly action: BulkAction
  /** Undefined if the fault was with the id. */
  readonly id: string | undefined
  /** The very object that was given. */
  readonly document: Document
  /** A `ResponseError` from the server, a `ConnectionError`, or whatever kept the item from being sent. */
  readonly error: Error
  /** True if the write was sent and its answer lost, so that it may have been applied. */
  readonly uncertain: boolean
}

/** At every moment, `total` is `succeeded + failed + pending`. */
export interface BulkStats {
  readonly total: number
  readonly succeeded: number
  readonly failed: number
  readonly pending: number
  /** How many times an item was sent again. */
  readonly retried: number
  readonly requests: number
  /** Of all requests' bodies, before compression. */
  readonly bytes: number
  readonly milliseconds: number
}

/** A callback may return a promise, which is awaited. If one throws, no more is taken in, and the call rejects. */
export interface BulkIndexerOptions<Document> {
  /** Gives the id of a document that comes without one. */
  readonly id?: (document: Document) => Id
  /** True refreshes the index when all is written, and on `flush`. `wait_for` goes with each request. Default false. */
  readonly refresh?: boolean | 'wait_for'
  /** The size of a request. Default 1,000,000. */
  readonly flushBytes?: number
  /** The longest that an item waits for its request to fill, in milliseconds. Default 1,000. */
  readonly flushInterval?: number
  /** Requests under way at once. Default 4. */
  readonly concurrency?: number
  /** How long to keep trying a server that is down or overloaded, in milliseconds. Default 60,000. */
  readonly retryFor?: number
  /** Milliseconds that each request may take. Default 120,000. */
  readonly timeout?: number
  readonly pipeline?: string
  /** Aborting fails what is pending, and rejects with the signal's reason. */
  readonly signal?: AbortSignal
  readonly onSuccess?: (success: BulkSuccess<Document>) => unknown
  /** Without it, failures are gathered, and reject the call as one `BulkError`. */
  readonly onFailure?: (failure: BulkFailure<Document>) => unknown
  /** Called after each request. */
  readonly onProgress?: (stats: BulkStats) => unknown
}

export interface BulkOptions<Document> extends BulkIndexerOptions<Document> {
  /** What to do with each document. `update` merges it into the stored one, or stores it. Default `index`. */
  readonly action?: BulkAction | ((document: Document) => BulkAction)
  readonly routing?: (document: Document) => string
}

/** Batches writes to one index. Every item ends exactly once, and writes to one id are applied in the order given. */
export interface BulkIndexer<Document, Changes = Partial<Document>> {
  readonly stats: BulkStats
  /** Takes one write, and resolves when there is room for another: await it, and memory stays flat. */
  add(operation: BulkOperation<Document, Changes>): Promise<void>
  /** Sends all that was added so far, and waits for it to end. Without `onFailure`, rejects if any of it failed. */
  flush(): Promise<BulkStats>
  /** Flushes, and takes no more. */
  close(): Promise<BulkStats>
}
