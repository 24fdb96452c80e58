import { setMaxListeners } from 'node:events'
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { AddressInfo, Socket } from 'node:net'
import { bodyTooLarge, inflateBody, MAX_BODY_BYTES } from '../engine/rest/compression.js'
import { onlyReads } from '../engine/rest/read-only.js'
import { ReplyWriter } from '../engine/rest/reply-writer.js'
import { SerialQueue } from '../engine/tasks/serial-queue.js'
import type { ApiRequest, ApiResponse } from '../protocol/message.js'
import { type Access, CHALLENGE, forbidden } from './access.js'
import { Admission } from './admission.js'
import { Poller } from './poller.js'

export type Handler = (request: ApiRequest) => Promise<ApiResponse>

/** Below this, a body sent as text shares one write with the headers. Above it, encoding it once is what counts. */
const SMALL_BODY = 64 * 1024

/** Carries requests from sockets to the handler, and responses back. */
export class Bridge {
  closing = false
  /** One signal serves all of a connection's requests, so a request costs none of its own. */
  private readonly connections = new WeakMap<Socket, Pick<ApiRequest, 'signal' | 'localAddress'>>()
  private readonly admission = new Admission()
  private readonly poller = new Poller()
  /** A body's real size is known only once it is inflated, so that is done to one at a time. */
  private readonly inflations = new SerialQueue()

  constructor(
    private readonly handle: Handler,
    private readonly access: Access,
    private readonly readOnly: boolean,
  ) {}

  watch(socket: Socket): void {
    const connection = new AbortController()
    setMaxListeners(0, connection.signal)
    this.connections.set(socket, {
      signal: connection.signal,
      localAddress: describeAddress(socket.address() as AddressInfo),
    })
    socket.once('close', () => connection.abort())
  }

  async receive(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    this.poller.noteRequest()
    const connection = this.connections.get(incoming.socket)
    const request = {
      method: incoming.method as string,
      path: requestTarget(incoming.url as string),
      headers: incoming.headers as Record<string, string | undefined>,
      body: undefined as Buffer | undefined,
      signal: connection?.signal,
      localAddress: connection?.localAddress,
    }
    let heldBytes: number | undefined
    const hold = (bytes: number): void => {
      this.admission.hold(bytes)
      heldBytes = (heldBytes ?? 0) + bytes
    }
    try {
      this.screen(request)
      if (this.access.isPreflight(incoming)) return this.send({ status: 200, headers: {}, body: '' }, response)
      this.admission.enter()
      heldBytes = 0
      request.body = await readBody(incoming, hold)
      const { body, headers } = request
      if (body && headers['content-encoding'] !== undefined) {
        request.body = await this.inflations.run(() => inflateBody(body, headers['content-encoding'] as string))
        headers['content-encoding'] = undefined
        hold(request.body.length)
      }
      this.send(await this.handle(request), response)
    } catch (error) {
      // What is left of the body is read and dropped, so that the client lives to see the refusal.
      incoming.resume()
      if (response.headersSent || request.signal?.aborted) response.destroy()
      else this.send(failureOf(request, error), response)
    } finally {
      if (heldBytes !== undefined) this.admission.leave(heldBytes)
    }
  }

  /** All that can be refused before the body is read. */
  private screen(request: ApiRequest & { headers: IncomingMessage['headers'] }): void {
    this.access.check(request)
    if (this.readOnly && !onlyReads(request)) {
      throw forbidden(`The server is read-only, and refuses [${request.method} ${request.path}].`)
    }
    if (Number(request.headers['content-length']) > MAX_BODY_BYTES) throw bodyTooLarge()
  }

  private send({ status, headers, body }: ApiResponse, response: ServerResponse): void {
    const content = typeof body === 'string' && body.length > SMALL_BODY ? Buffer.from(body) : body
    const lines = ['content-length', String(Buffer.byteLength(content))]
    for (const name in headers) {
      const value = headers[name]
      if (value !== undefined) lines.push(name, value)
    }
    const cors = this.access.corsHeaders(response.req)
    if (cors) lines.push(...Object.entries(cors).flat())
    if (this.closing) lines.push('connection', 'close')
    response.writeHead(status, lines).end(content)
    this.poller.noteReply()
  }
}

function readBody(incoming: IncomingMessage, hold: (bytes: number) => void): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = []
    let size = 0
    const take = (chunk: Buffer): void => {
      try {
        size += chunk.length
        if (size > MAX_BODY_BYTES) throw bodyTooLarge()
        hold(chunk.length)
        chunks.push(chunk)
      } catch (error) {
        incoming.off('data', take)
        chunks.length = 0
        reject(error)
      }
    }
    incoming.on('data', take).on('error', reject)
    incoming.on('end', () => resolve(chunks.length > 1 ? Buffer.concat(chunks.splice(0), size) : chunks[0]))
  })
}

function failureOf(request: ApiRequest, error: unknown): ApiResponse {
  const failure = new ReplyWriter(request).failure(error)
  return failure.status === 401 ? { ...failure, headers: { ...failure.headers, ...CHALLENGE } } : failure
}

/** A socket that has already closed has no address. */
export function describeAddress({ address = '', port }: AddressInfo): string {
  return `${address.includes(':') ? `[${address}]` : address}:${port}`
}

/** A proxy sends the whole URL, where others send the path. */
function requestTarget(url: string): string {
  return url.startsWith('/') ? url : url.replace(/^https?:\/\/[^/?]*/i, '')
}
