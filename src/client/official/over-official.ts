import { buffer } from 'node:stream/consumers'
import { gunzipSync } from 'node:zlib'
import { isBytes } from '../../protocol/built-ins.js'
import { ConnectionError, messageOf } from '../../protocol/errors.js'
import type { ApiResponse } from '../../protocol/message.js'
import { withDeadline } from '../../transport/deadline.js'
import type { Transport, TransportRequest } from '../../transport/transport.js'

/** The part of `@elastic/elasticsearch`'s `Client` that is used, in versions 8 and 9. */
export interface OfficialClient {
  readonly transport: { request(parameters: never, options: never): Promise<unknown> }
}

interface StreamedReply {
  readonly statusCode: number
  readonly headers: Record<string, string | undefined>
  readonly body: AsyncIterable<Uint8Array>
}

/**
 * A location for `connect` that sends through an official client, with its nodes, credentials and TLS. Retries are
 * Limber's, because the official client's resend writes. Closing Limber's client leaves the official one open.
 */
export function overOfficial(official: OfficialClient): Transport {
  return {
    send: (request) => withDeadline('The official client', request, (signal) => send(official, request, signal)),
  }
}

async function send(official: OfficialClient, request: TransportRequest, signal?: AbortSignal): Promise<ApiResponse> {
  const { method, body } = request
  const [path, query] = request.path.split(/\?(.*)/s)
  const parameters = { method, path, body: isBytes(body) ? Buffer.from(body) : body }
  // A stream is the one way to get the bytes before the official client's parser rounds their integers.
  const options = {
    querystring: Object.fromEntries(new URLSearchParams(query)),
    headers: { accept: path.startsWith('/_cat') ? 'text/plain' : 'application/json', ...request.headers },
    asStream: true,
    meta: true,
    maxRetries: 0,
    requestTimeout: request.timeout,
    signal,
  }
  try {
    const reply = (await official.transport.request(parameters as never, options as never)) as StreamedReply
    const { 'content-encoding': encoding, ...headers } = reply.headers
    const bytes = await buffer(reply.body)
    return {
      status: reply.statusCode,
      headers,
      body: encoding === 'gzip' && bytes.length > 0 ? gunzipSync(bytes) : bytes,
    }
  } catch (error) {
    const { name } = error as Error
    if (name === 'ProductNotSupportedError' || name === 'ConfigurationError') throw error
    const message = messageOf(error)
    const sent = name !== 'NoLivingConnectionsError' && !/ECONNREFUSED|ENOTFOUND/.test(message)
    // Its error is not kept as the cause, since it holds the request and its headers.
    throw new ConnectionError(`The official client got no reply: ${message || name}`, { sent })
  }
}
