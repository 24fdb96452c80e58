import { ResponseError, UsageError } from '../protocol/errors.js'
import { isRecord } from '../protocol/json.js'
import type { ShardCounts } from '../protocol/replies.js'
import type { NestedPlace } from '../protocol/search-result.js'
import { hasType, type IndexContext } from './index-context.js'
import type { CallOptions } from './requester.js'

export interface SearchOptions extends CallOptions {
  readonly routing?: string
  readonly preference?: string
  readonly search_type?: 'query_then_fetch' | 'dfs_query_then_fetch'
  readonly request_cache?: boolean
}

/** As much of a search's reply as the client itself reads. */
export interface SearchReply {
  readonly timed_out: boolean
  readonly _shards: ShardCounts
  readonly hits: { readonly hits: AnyHit[] }
  readonly aggregations?: unknown
  readonly suggest?: Readonly<Record<string, readonly { readonly options: AnyHit[] }[]>>
  readonly pit_id?: string
  readonly _scroll_id?: string
}

export interface AnyHit {
  readonly _id: string
  readonly _routing?: string
  readonly _source?: unknown
  readonly _nested?: NestedPlace
  readonly inner_hits?: unknown
  readonly sort?: unknown[]
}

export async function search(index: IndexContext, body: unknown, options: SearchOptions): Promise<SearchReply> {
  const { routing, preference, search_type, request_cache } = options
  const query = { routing, preference, search_type, request_cache }
  if (body !== undefined && !isRecord(body)) {
    throw new UsageError("search needs an object, such as { query: { match: { title: 'laptop' } } }.")
  }
  const path = namesSnapshot(body) ? '/_search' : `${index.path}/_search`
  const request = { method: 'POST', path, query, body, endpoint: 'search' }
  return decoded(index, await acrossSwap(() => index.requester.call<SearchReply>(request, options), lostShards))
}

/** A point in time stands for its index, and the server refuses to be told both. */
function namesSnapshot(body: unknown): boolean {
  return isRecord(body) && body.pit !== undefined
}

function countBody(given: unknown): unknown {
  if (given === undefined) return undefined
  if (!isRecord(given)) throw new UsageError("count needs a query, such as { term: { category: 'bags' } }, or nothing.")
  return 'query' in given || Object.keys(given).length === 0 ? given : { query: given }
}

export async function count(index: IndexContext, query: unknown, options: SearchOptions): Promise<number> {
  const { routing, preference } = options
  const body = countBody(query)
  const request = {
    method: 'POST',
    path: `${index.path}/_count`,
    query: { routing, preference },
    body,
    endpoint: 'count',
  }
  const send = () => index.requester.call<{ count: number; _shards: ShardCounts }>(request, options)
  const reply = await acrossSwap(send, lostShards)
  requireAllShards(reply)
  return reply.count
}

export async function multiSearch(
  index: IndexContext,
  bodies: readonly unknown[],
  options: SearchOptions,
): Promise<unknown[]> {
  if (!Array.isArray(bodies)) throw new UsageError('multiSearch needs an array of searches.')
  if (bodies.length === 0) return []
  const { routing, preference, search_type, request_cache } = options
  const header = { routing, preference, search_type, request_cache }
  // Only a search that names its own index can go beside one that must name none.
  const apart = bodies.some(namesSnapshot)
  const named = apart ? { ...header, index: index.definition.name } : header
  const body = bodies.flatMap((one) => [namesSnapshot(one) ? header : named, one])
  const request = { method: 'POST', path: `${apart ? '' : index.path}/_msearch`, body, endpoint: 'msearch' }
  type Reply = SearchReply & { error?: unknown; status: number }
  try {
    const { responses } = await index.requester.call<{ responses: Reply[] }>(request, options)
    return responses.map((reply) =>
      reply.error ? { error: new ResponseError(reply.status, reply) } : decoded(index, reply),
    )
  } catch (error) {
    // A search that the server cannot parse fails the whole request, which does not say which one it was.
    if (!(error instanceof ResponseError) || error.status !== 400) throw error
    return Promise.all(bodies.map((one) => search(index, one, options).catch(asResult)))
  }
}

function asResult(error: unknown): { error: ResponseError } {
  if (error instanceof ResponseError) return { error }
  throw error
}

export function decoded({ codec }: IndexContext, reply: SearchReply): SearchReply {
  if (!codec.changesSources) return reply
  const decode = (hit: AnyHit): void => {
    codec.decode(hit._source, hit._nested && pathOf(hit._nested))
    if (hit.inner_hits) hitsIn(hit.inner_hits).forEach(decode)
  }
  hitsIn(reply.hits).forEach(decode)
  hitsIn(reply.aggregations).forEach(decode)
  for (const { options } of Object.values(reply.suggest ?? {}).flat()) options.forEach(decode)
  return reply
}

function pathOf({ field, _nested }: NestedPlace): string[] {
  return [...field.split('.'), ...(_nested ? pathOf(_nested) : [])]
}

function hitsIn(part: unknown, found: AnyHit[] = []): AnyHit[] {
  if (typeof part !== 'object' || part === null) return found
  const { hits } = part as { hits?: unknown }
  if (Array.isArray(hits)) for (const hit of hits) found.push(hit)
  else for (const member of Object.values(part)) hitsIn(member, found)
  return found
}

/** For answers that would be silently wrong with a shard left out. */
export function requireAllShards({ _shards }: { _shards?: ShardCounts }): void {
  if (!_shards || !lostShards({ _shards })) return
  const reason = `${_shards.total - _shards.successful} of ${_shards.total} shards did not answer`
  const error = { type: 'partial_results', reason, caused_by: _shards.failures?.[0]?.reason }
  throw new ResponseError(503, { error, _shards })
}

/** A proxy, or a stand-in for the server in an application's tests, may leave the counts out. */
function lostShards({ _shards }: { _shards?: ShardCounts }): boolean {
  return _shards !== undefined && _shards.successful < _shards.total
}

/** A read that is under way when `migrate` replaces its index can find that index gone. The next finds the new one. */
export async function acrossSwap<Reply>(
  read: () => Promise<Reply>,
  isPartial?: (reply: Reply) => boolean,
): Promise<Reply> {
  try {
    const reply = await read()
    if (!isPartial?.(reply)) return reply
  } catch (error) {
    const shardsGone = hasType(error, 'search_phase_execution_exception') && error.status !== 400
    if (!shardsGone && !hasType(error, 'index_not_found_exception')) throw error
  }
  return read()
}
