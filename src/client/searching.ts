import { ResponseError } from '../protocol/errors.js'
import type { ShardCounts } from '../protocol/replies.js'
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
  readonly pit_id?: string
  readonly _scroll_id?: string
}

export interface AnyHit {
  readonly _id: string
  readonly _routing?: string
  readonly _source?: unknown
  readonly _nested?: unknown
  readonly sort?: unknown[]
}

export async function search(index: IndexContext, body: unknown, options: SearchOptions): Promise<SearchReply> {
  const { routing, preference, search_type, request_cache } = options
  const query = { routing, preference, search_type, request_cache }
  const request = { method: 'POST', path: `${index.path}/_search`, query, body, endpoint: 'search' }
  return decoded(index, await acrossSwap(() => index.requester.call<SearchReply>(request, options), lostShards))
}

export async function count(index: IndexContext, query: unknown, options: SearchOptions): Promise<number> {
  const { routing, preference } = options
  const body = query === undefined ? undefined : { query }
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
  if (bodies.length === 0) return []
  const { routing, preference, search_type, request_cache } = options
  const body = bodies.flatMap((one) => [{ routing, preference, search_type, request_cache }, one])
  const request = { method: 'POST', path: `${index.path}/_msearch`, body, endpoint: 'msearch' }
  type Reply = SearchReply & { error?: unknown; status: number }
  const { responses } = await index.requester.call<{ responses: Reply[] }>(request, options)
  return responses.map((reply) =>
    reply.error ? { error: new ResponseError(reply.status, reply) } : decoded(index, reply),
  )
}

export function decoded({ codec }: IndexContext, reply: SearchReply): SearchReply {
  if (!codec.changesSources) return reply
  for (const hit of reply.hits.hits) codec.decode(hit._source)
  for (const hit of topHitsIn(reply.aggregations)) if (!hit._nested) codec.decode(hit._source)
  return reply
}

function topHitsIn(part: unknown, found: AnyHit[] = []): AnyHit[] {
  if (typeof part !== 'object' || part === null) return found
  const { hits } = part as { hits?: unknown }
  if (Array.isArray(hits)) found.push(...hits)
  else for (const member of Object.values(part)) topHitsIn(member, found)
  return found
}

/** For answers that would be silently wrong with a shard left out. */
export function requireAllShards({ _shards }: { _shards: ShardCounts }): void {
  if (!lostShards({ _shards })) return
  const reason = `${_shards.total - _shards.successful} of ${_shards.total} shards did not answer`
  const error = { type: 'partial_results', reason, caused_by: _shards.failures?.[0]?.reason }
  throw new ResponseError(503, { error, _shards })
}

function lostShards({ _shards }: { _shards: ShardCounts }): boolean {
  return _shards.successful < _shards.total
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
