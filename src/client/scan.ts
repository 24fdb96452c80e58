import { LimberError, ResponseError, UsageError } from '../protocol/errors.js'
import { hasType, type IndexContext } from './index-context.js'
import type { CallOptions, Request } from './requester.js'
import { type AnyHit, decoded, requireAllShards, type SearchReply } from './searching.js'

export interface ScanOptions extends CallOptions {
  /** Hits fetched at a time. Default 1,000. */
  readonly pageSize?: number
  /** How long the server keeps the snapshot between two pages. Default `5m`. */
  readonly keepAlive?: string
}

type Body = Readonly<Record<string, unknown>>

const PAGING = ['from', 'search_after', 'pit']

interface Cursor {
  /** The request for the page after `last`, or for the first. */
  next(last: AnyHit | undefined): Request
  /** The server may give a new id with any page. */
  follow(reply: SearchReply): void
  release(): Request | undefined
}

/** Every hit, from one snapshot, which is released however the loop ends. */
export async function* scan(index: IndexContext, request: Body, options: ScanOptions): AsyncGenerator<AnyHit, void> {
  const { pageSize: size = Number(request.size ?? 1000), keepAlive = '5m', headers } = options
  if (!Number.isInteger(size) || size < 1) throw new UsageError('pageSize must be a whole number above 0.')
  const paging = PAGING.find((key) => request[key] !== undefined)
  if (paging) throw new UsageError(`scan gives every hit, and takes no "${paging}". For one page, use search.`)
  const _source = request._source ?? (index.codec.hasVectors ? ['*'] : undefined)
  // Hits that are not sorted have no position to go on from, so an empty sort must give way to the cursor's own.
  const sort = [request.sort ?? []].flat().length > 0 ? request.sort : undefined
  const body = { ...request, _source, sort, size }
  options.signal?.throwIfAborted()
  const cursor = (await openPointInTime(index, body, keepAlive, options)) ?? scrollCursor(index, body, keepAlive)
  try {
    for (let last: AnyHit | undefined; ; ) {
      // A scroll's first page opens it, and abandoning that reply would leave no id to release.
      const signal = cursor.release() && options.signal
      const reply = await index.requester.call<SearchReply>(cursor.next(last), { ...options, signal })
      cursor.follow(reply)
      requireAllShards(reply)
      if (reply.timed_out)
        throw new LimberError('The server timed out in the middle of a scan, so hits would be missing.')
      const { hits } = decoded(index, reply).hits
      for (const hit of hits) {
        options.signal?.throwIfAborted()
        yield hit
      }
      if (hits.length < size) return
      last = hits[hits.length - 1]
    }
  } finally {
    const release = cursor.release()
    // If this fails the snapshot still expires, and the loop's own outcome matters more.
    if (release) await index.requester.send(release, { headers }).catch(() => undefined)
  }
}

/** Preferred, because a page can be asked for again after a lost reply. Undefined where there is no `_pit` route. */
async function openPointInTime(
  { requester, path }: IndexContext,
  body: Body,
  keep_alive: string,
  options: CallOptions,
): Promise<Cursor | undefined> {
  let id: string
  try {
    const open = { method: 'POST', path: `${path}/_pit`, query: { keep_alive }, endpoint: 'open_point_in_time' }
    id = (await requester.call<{ id: string }>(open, { ...options, signal: undefined })).id
  } catch (error) {
    const noSuchRoute = error instanceof ResponseError && [400, 404, 405].includes(error.status)
    if (noSuchRoute && !hasType(error, 'index_not_found_exception')) return undefined
    throw error
  }
  return {
    next: (last) => ({
      method: 'POST',
      path: '/_search',
      body: {
        ...body,
        sort: body.sort ?? '_shard_doc',
        pit: { id, keep_alive },
        search_after: last?.sort,
        track_total_hits: false,
      },
      endpoint: 'search',
    }),
    follow(reply) {
      id = reply.pit_id ?? id
    },
    release: () => ({ method: 'DELETE', path: '/_pit', body: { id }, endpoint: 'close_point_in_time' }),
  }
}

function scrollCursor({ path }: IndexContext, body: Body, scroll: string): Cursor {
  let id: string | undefined
  return {
    next: (last) =>
      last
        ? { method: 'POST', path: '/_search/scroll', body: { scroll, scroll_id: id }, endpoint: 'scroll' }
        : {
            method: 'POST',
            path: `${path}/_search`,
            query: { scroll },
            body: { ...body, sort: body.sort ?? '_doc' },
            endpoint: 'search',
          },
    follow(reply) {
      id = reply._scroll_id ?? id
    },
    release: () =>
      id ? { method: 'DELETE', path: '/_search/scroll', body: { scroll_id: id }, endpoint: 'clear_scroll' } : undefined,
  }
}
