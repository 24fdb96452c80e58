import { ResponseError, UsageError } from '../protocol/errors.js'
import { isRecord } from '../protocol/json.js'
import type { StoredDocument, WriteResult } from '../protocol/replies.js'
import { backOff, pause } from '../transport/retry.js'
import { hasType, type IndexContext } from './index-context.js'
import { type CallOptions, checkedName, pathPart, type QueryParameters } from './requester.js'
import { acrossSwap } from './searching.js'

export type Id = string | number | bigint

export interface ReadOptions extends CallOptions {
  readonly routing?: string
}

interface VisibilityOptions extends ReadOptions {
  /** True makes the write searchable before the call returns; `wait_for` waits for the next refresh. Default false. */
  readonly refresh?: boolean | 'wait_for'
}

export interface WriteOptions extends VisibilityOptions {
  /** With `if_primary_term`, from an earlier read: the write fails with status 409 if the document has changed since. */
  readonly if_seq_no?: number
  readonly if_primary_term?: number
}

export interface PutOptions extends WriteOptions {
  /** `create` fails with status 409 if the id is taken. */
  readonly op_type?: 'index' | 'create'
  readonly version?: number | bigint
  readonly version_type?: 'external' | 'external_gte'
}

export interface UpdateOptions<Document> extends WriteOptions {
  /** Stored if there is no such document. Without it, that is an error. */
  readonly upsert?: Document
  /** True stores the changes themselves if there is no such document. */
  readonly doc_as_upsert?: boolean
  readonly retry_on_conflict?: number
}

export interface ModifyOptions<Document> extends VisibilityOptions {
  /** Stored if there is no such document. Without it, that is an error. */
  readonly upsert?: Document
  /** How many times to start again after another writer got in first. Default 50. */
  readonly retry_on_conflict?: number
}

const CONFLICT_DELAYS = { initialDelay: 4, maxDelay: 250 }

export async function getDocument(
  { requester, path, codec }: IndexContext,
  id: Id,
  options: ReadOptions,
): Promise<StoredDocument<unknown> | undefined> {
  const query = { routing: options.routing, _source_includes: codec.hasVectors ? '*' : undefined }
  const request = { method: 'GET', path: `${path}/_doc/${idPart(id)}`, query, endpoint: 'get' }
  return acrossSwap(async () => {
    const response = await requester.send(request, options)
    if (response.status === 200) {
      const stored = requester.read(response) as StoredDocument<unknown>
      codec.decode(stored._source)
      return stored
    }
    const reply = response.status === 404 ? requester.read(response) : undefined
    if (isRecord(reply) && reply.found === false) return undefined
    throw requester.errorOf(response)
  })
}

export function documentExists({ requester, path }: IndexContext, id: Id, options: ReadOptions): Promise<boolean> {
  const query = { routing: options.routing }
  return requester.exists({ method: 'HEAD', path: `${path}/_doc/${idPart(id)}`, query, endpoint: 'exists' }, options)
}

export async function putDocument(
  index: IndexContext,
  id: Id,
  document: unknown,
  options: PutOptions,
): Promise<WriteResult> {
  const path = `${index.path}/_doc/${idPart(id)}`
  if (!isRecord(document)) throw new UsageError('put needs an id and then a document, which is an object.')
  const { op_type, version, version_type } = options
  const query = { ...writeParameters(options), op_type, version, version_type }
  const body = (await index.encoder())(document)
  return index.requester.call({ method: 'PUT', path, query, body, endpoint: 'index' }, options)
}

export async function updateDocument(
  index: IndexContext,
  id: Id,
  changes: unknown,
  options: UpdateOptions<unknown>,
): Promise<WriteResult> {
  const path = `${index.path}/_update/${idPart(id)}`
  if (!isRecord(changes))
    throw new UsageError('update needs an id and an object of changes. For a function, use modify.')
  const query = { ...writeParameters(options), retry_on_conflict: options.retry_on_conflict }
  const encode = await index.encoder()
  const body = { doc: encode(changes), upsert: encode(options.upsert), doc_as_upsert: options.doc_as_upsert }
  return index.requester.call({ method: 'POST', path, query, body, endpoint: 'update' }, options)
}

export async function modifyDocument(
  index: IndexContext,
  id: Id,
  change: (document: never) => unknown,
  options: ModifyOptions<unknown>,
): Promise<WriteResult> {
  if (typeof change !== 'function') {
    throw new UsageError('modify needs an id and a function. For an object of changes, use update.')
  }
  const { upsert, retry_on_conflict: retries = 50 } = options
  for (let attempt = 1; ; attempt++) {
    const stored = await getDocument(index, id, options)
    if (!stored && upsert === undefined) throw documentMissing(index, id)
    const document = stored ? await change(stored._source as never) : upsert
    if (!isRecord(document)) throw new UsageError("modify's function must return the whole document.")
    const condition: PutOptions = stored
      ? { if_seq_no: stored._seq_no, if_primary_term: stored._primary_term }
      : { op_type: 'create' }
    try {
      return await putDocument(index, id, document, { ...options, ...condition })
    } catch (error) {
      if (attempt > retries || !hasType(error, 'version_conflict_engine_exception')) throw error
    }
    await pause(backOff(attempt, CONFLICT_DELAYS), options.signal)
  }
}

export async function deleteDocument(
  { requester, path }: IndexContext,
  id: Id,
  options: WriteOptions,
): Promise<boolean> {
  const query = writeParameters(options)
  const request = { method: 'DELETE', path: `${path}/_doc/${idPart(id)}`, query, endpoint: 'delete' }
  const response = await requester.send(request, options)
  if (response.status === 200) return true
  const reply = response.status === 404 ? requester.read(response) : undefined
  if (isRecord(reply) && reply.result === 'not_found') return false
  throw requester.errorOf(response)
}

/** A list would be joined by commas, and taken for one id. */
function idPart(id: Id): string {
  return pathPart('id', checkedName('id', id))
}

function writeParameters({ refresh, routing, if_seq_no, if_primary_term }: WriteOptions): QueryParameters {
  return { refresh, routing, if_seq_no, if_primary_term }
}

/** The error that `update` gets from the server in the same case. */
function documentMissing({ definition }: IndexContext, id: Id): ResponseError {
  const error = { type: 'document_missing_exception', reason: `[${id}]: document missing`, index: definition.name }
  return new ResponseError(404, { error, status: 404 })
}
