import { UsageError } from '../protocol/errors.js'
import { isRecord } from '../protocol/json.js'
import type { BulkIndexerOptions, BulkOptions } from './bulk/bulk-types.js'
import type { ConnectOptions } from './client.js'
import type { ModifyOptions, PutOptions, ReadOptions, UpdateOptions, WriteOptions } from './documents.js'
import type { IndexOptions } from './mapping/define-index.js'
import type { MigrateOptions } from './migrate.js'
import type { CallOptions } from './requester.js'
import type { ScanOptions } from './scan.js'
import type { SearchOptions } from './searching.js'

/** The compiler holds each list to its interface. */
export type Names<Options> = Record<keyof NonNullable<Options>, 1>

const call: Names<CallOptions> = { signal: 1, timeout: 1, retries: 1, headers: 1 }
const read: Names<ReadOptions> = { ...call, routing: 1 }
const write: Names<WriteOptions> = { ...read, refresh: 1, if_seq_no: 1, if_primary_term: 1 }
const search: Names<SearchOptions> = { ...read, preference: 1, search_type: 1, request_cache: 1 }
const bulkIndexer: Names<BulkIndexerOptions<never>> = {
  ...{ id: 1, refresh: 1, flushBytes: 1, flushInterval: 1, concurrency: 1, retryFor: 1, timeout: 1 },
  ...{ pipeline: 1, signal: 1, onSuccess: 1, onFailure: 1, onProgress: 1 },
}
const connect: Names<ConnectOptions> = {
  ...{ auth: 1, headers: 1, tls: 1, proxy: 1, maxSockets: 1, fetch: 1, compression: 1, timeout: 1, retry: 1 },
  ...{ discovery: 1, interceptors: 1, logger: 1, logBodies: 1, tracer: 1, json: 1 },
}

const KNOWN = {
  connect,
  tls: { ca: 1, caFingerprint: 1, cert: 1, key: 1 } satisfies Names<ConnectOptions['tls']>,
  retry: { retries: 1, initialDelay: 1, maxDelay: 1 } satisfies Names<ConnectOptions['retry']>,
  defineIndex: { settings: 1, mappings: 1 } satisfies Names<IndexOptions>,
  'This call': { ...call, raw: 1 },
  ensure: call,
  refresh: call,
  migrate: { transform: 1, onProgress: 1, signal: 1 } satisfies Names<MigrateOptions<never>>,
  get: read,
  exists: read,
  put: { ...write, op_type: 1, version: 1, version_type: 1 } satisfies Names<PutOptions>,
  update: { ...write, upsert: 1, doc_as_upsert: 1, retry_on_conflict: 1 } satisfies Names<UpdateOptions<never>>,
  modify: { ...read, refresh: 1, upsert: 1, retry_on_conflict: 1 } satisfies Names<ModifyOptions<never>>,
  delete: write,
  count: search,
  search,
  multiSearch: search,
  scan: { ...call, pageSize: 1, keepAlive: 1 } satisfies Names<ScanOptions>,
  bulk: { ...bulkIndexer, action: 1, routing: 1 } satisfies Names<BulkOptions<never>>,
  bulkIndexer,
}

/** What an option's value must be, where a wrong one would be ignored or would fail obscurely later on. */
const KINDS: readonly [description: string, fits: (value: unknown) => boolean, names: string][] = [
  ['a function', isFunction, 'id onSuccess onFailure onProgress transform logger fetch'],
  [
    'a number, from 0 up',
    (value) => typeof value === 'number' && value >= 0,
    'timeout retries initialDelay maxDelay retryFor',
  ],
  ['a list of functions', (value) => Array.isArray(value) && value.every(isFunction), 'interceptors'],
  [
    '{ parse, stringify }',
    (value) => isRecord(value) && isFunction(value.parse) && isFunction(value.stringify),
    'json',
  ],
]
const KIND_OF = new Map(KINDS.flatMap((kind) => kind[2].split(' ').map((name) => [name, kind])))

function isFunction(value: unknown): boolean {
  return typeof value === 'function'
}

/** Refuses an option that the call does not have, or whose value is of the wrong kind. */
export function known<Options>(taker: keyof typeof KNOWN, options: Options): Options {
  if (options === undefined) return options
  checkOptionNames(taker, KNOWN[taker], options)
  for (const name in options) {
    const [description, fits] = KIND_OF.get(name) ?? []
    if (fits && options[name] !== undefined && !fits(options[name])) {
      throw new UsageError(`The option ${name} must be ${description}.`)
    }
  }
  return options
}

/**
 * Refuses an option that would be ignored. JavaScript has no compiler to catch one, and a misspelt `if_seq_no` would
 * overwrite another writer's change without a word. No value is quoted, since it may be a secret.
 */
export function checkOptionNames(taker: string, names: object, options: unknown): void {
  const refusal = (fault: string): UsageError =>
    new UsageError(`${taker} ${fault}. Its options are ${Object.keys(names).join(', ')}.`)
  if (!isRecord(options)) throw refusal('takes its options as an object')
  for (const name in options) {
    if (options[name] !== undefined && !Object.hasOwn(names, name)) throw refusal(`has no option "${name}"`)
  }
}
