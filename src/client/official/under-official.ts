import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { gunzipSync } from 'node:zlib'
import { UsageError } from '../../protocol/errors.js'
import { bodyText } from '../../protocol/json.js'
import { parseLocation } from '../../transport/location.js'
import { nodePlatform } from '../../transport/node-platform.js'
import type { Transport } from '../../transport/transport.js'

interface OfficialRequest {
  readonly method: string
  readonly path: string
  readonly querystring?: string
  readonly headers?: Readonly<Record<string, string | undefined>>
  readonly body?: string | Buffer | Readable | null
}

interface OfficialOptions {
  readonly signal?: AbortSignal
  readonly asStream?: boolean
}

/** The two exports of `@elastic/elasticsearch` that are needed: pass the module itself, or just these. */
export interface OfficialModule<Base> {
  readonly BaseConnection: Base
  readonly errors: { readonly RequestAbortedError: new (message: string) => Error }
}

/**
 * Options that put an official client on the embedded engine, with no socket: `new Client(underOfficial(elastic))`.
 * The engine opens at the first request, and closes with the client. The location is `memory:` or a folder.
 */
export function underOfficial<Base extends new (options: never) => object>(
  { BaseConnection, errors }: OfficialModule<Base>,
  location = 'memory:',
): { node: string; Connection: Base } {
  const parsed = parseLocation(location)
  if (parsed.kind !== 'engine')
    throw new UsageError("underOfficial takes 'memory:' or a folder. A URL needs no adapter.")
  const { folder } = parsed

  class EngineConnection extends (BaseConnection as new (options: never) => object) {
    #engine: Promise<Transport> | undefined

    async request(request: OfficialRequest, options: OfficialOptions): Promise<object> {
      this.#engine ??= nodePlatform.openEngine(folder)
      try {
        return await exchange(await this.#engine, request, options)
      } catch (error) {
        throw options.signal?.aborted ? new errors.RequestAbortedError('Request aborted') : error
      }
    }

    async close(): Promise<void> {
      const engine = await this.#engine?.catch(() => undefined)
      await engine?.close?.()
    }
  }
  // The official client insists on a URL. This one is reserved, and is never looked up.
  return { node: 'http://limber.invalid:9200', Connection: EngineConnection as unknown as Base }
}

async function exchange(
  engine: Transport,
  request: OfficialRequest,
  { signal, asStream }: OfficialOptions,
): Promise<object> {
  const { method, querystring } = request
  const { 'content-encoding': encoding, 'accept-encoding': _accepted, ...headers } = request.headers ?? {}
  const sent = request.body instanceof Readable ? await buffer(request.body) : request.body || undefined
  const body = sent && encoding === 'gzip' ? gunzipSync(sent) : sent
  const path = querystring ? `${request.path}?${querystring}` : request.path
  const reply = await engine.send({ method, path, headers, body, signal })
  return {
    statusCode: reply.status,
    headers: reply.headers,
    body: asStream ? Readable.from([Buffer.from(reply.body)]) : bodyText(reply.body),
  }
}
