import { setMaxListeners } from 'node:events'
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import type { AddressInfo, Socket } from 'node:net'
import { bodyTooLarge, MAX_BODY_BYTES } from '../engine/rest/compression.js'
import { ReplyWriter } from '../engine/rest/reply-writer.js'
import type { ApiRequest, ApiResponse } from '../protocol/message.js'

export type Handler = (request: ApiRequest) => Promise<ApiResponse>

export interface ListenOptions {
  /** 0 takes any free port. */
  readonly port: number
  readonly host: string
}

export interface HttpServer {
  readonly url: string
  /** Takes no more connections, and resolves when the requests under way have been answered. */
  close(): Promise<void>
}

/** How long a close waits for requests under way before it drops their connections. */
const CLOSE_GRACE_MS = 10_000
/** Longer than clients keep an idle connection, so that the server never closes one that a client is about to use. */
const KEEP_ALIVE_MS = 15 * 60_000
/** Below this, a body sent as text shares one write with the headers. Above it, encoding it once is what counts. */
const SMALL_BODY = 64 * 1024

/** Puts a handler on a port. */
export async function listen(handle: Handler, options: ListenOptions): Promise<HttpServer> {
  const bridge = new Bridge(handle)
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (request, response) =>
    bridge.receive(request, response),
  )
  server.on('connection', (socket) => bridge.watch(socket))
  await bind(server, options)

  let closed: Promise<void> | undefined
  return {
    url: `http://${describeAddress(server.address() as AddressInfo)}`,
    close() {
      bridge.closing = true
      closed ??= stop(server)
      return closed
    },
  }
}

/** Carries requests from sockets to the handler, and responses back. */
class Bridge {
  closing = false
  /** One signal serves all of a connection's requests, so a request costs none of its own. */
  private readonly connections = new WeakMap<Socket, Pick<ApiRequest, 'signal' | 'localAddress'>>()

  constructor(private readonly handle: Handler) {}

  watch(socket: Socket): void {
    const connection = new AbortController()
    setMaxListeners(0, connection.signal)
    this.connections.set(socket, {
      signal: connection.signal,
      localAddress: describeAddress(socket.address() as AddressInfo),
    })
    socket.once('close', () => connection.abort())
  }

  receive(incoming: IncomingMessage, response: ServerResponse): void {
    const chunks: Buffer[] = []
    let size = 0
    // The rest of a body that is too large is read and dropped, so that the client lives to see the 413.
    incoming.on('data', (chunk: Buffer) => {
      size += chunk.length
      if (size <= MAX_BODY_BYTES) chunks.push(chunk)
      else chunks.length = 0
    })
    incoming.on('end', () => {
      const request: ApiRequest = {
        method: incoming.method as string,
        path: requestTarget(incoming.url as string),
        headers: incoming.headers as ApiRequest['headers'],
        body: chunks.length > 1 ? Buffer.concat(chunks.splice(0), size) : chunks[0],
        ...this.connections.get(incoming.socket),
      }
      void this.answer(request, size, response)
    })
  }

  private async answer(request: ApiRequest, size: number, response: ServerResponse): Promise<void> {
    try {
      if (size > MAX_BODY_BYTES) throw bodyTooLarge()
      this.send(await this.handle(request), response)
    } catch (error) {
      if (response.headersSent || request.signal?.aborted) response.destroy()
      else this.send(new ReplyWriter(request).failure(error), response)
    }
  }

  private send({ status, headers, body }: ApiResponse, response: ServerResponse): void {
    const content = typeof body === 'string' && body.length > SMALL_BODY ? Buffer.from(body) : body
    const lines = ['content-length', String(Buffer.byteLength(content))]
    for (const name in headers) {
      const value = headers[name]
      if (value !== undefined) lines.push(name, value)
    }
    if (this.closing) lines.push('connection', 'close')
    response.writeHead(status, lines).end(content)
  }
}

/** A socket that has already closed has no address. */
function describeAddress({ address = '', port }: AddressInfo): string {
  return `${address.includes(':') ? `[${address}]` : address}:${port}`
}

/** A proxy sends the whole URL, where others send the path. */
function requestTarget(url: string): string {
  return url.startsWith('/') ? url : url.replace(/^https?:\/\/[^/?]*/i, '')
}

function bind(server: Server, { port, host }: ListenOptions): Promise<void> {
  return new Promise((resolve, reject) => {
    const fail = (error: NodeJS.ErrnoException) => {
      reject(new Error(`Cannot listen on ${host}:${port}: ${explain(error)}`, { cause: error }))
    }
    server.once('error', fail).listen(port, host, () => {
      // From here on an error is one connection that could not be accepted, and the others go on.
      server.off('error', fail).on('error', (error) => process.emitWarning(error.message, 'LimberWarning'))
      resolve()
    })
  })
}

function explain({ code, message }: NodeJS.ErrnoException): string {
  if (code === 'EADDRINUSE') return 'the port is in use. Stop the program that has it, or choose another port.'
  if (code === 'EACCES') return 'permission denied. Choose a port from 1024 up.'
  if (code === 'EADDRNOTAVAIL' || code === 'ENOTFOUND' || code === 'EAI_AGAIN') {
    return 'this machine has no such address. Choose another host.'
  }
  return message
}

function stop(server: Server): Promise<void> {
  return new Promise((resolve) => {
    const deadline = setTimeout(() => server.closeAllConnections(), CLOSE_GRACE_MS)
    server.close(() => {
      clearTimeout(deadline)
      resolve()
    })
  })
}
