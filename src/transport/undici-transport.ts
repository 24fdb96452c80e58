import { gunzip } from 'node:zlib'
import { type Dispatcher, Pool } from 'undici'
import type { ApiResponse } from '../protocol/message.js'
import { timedOut } from './deadline.js'
import { socketConnector } from './socket-connector.js'
import { socketFailure } from './socket-failure.js'
import type { SocketOptions, Transport, TransportRequest } from './transport.js'

const DEFAULT_MAX_SOCKETS = 64

export function undiciTransports(options: SocketOptions): (origin: string) => Transport {
  const connect = socketConnector(options)
  const connections = options.maxSockets ?? DEFAULT_MAX_SOCKETS
  return (origin) => {
    const pool = new Pool(origin, { connect, connections, headersTimeout: 0, bodyTimeout: 0 })
    return {
      send: (request) =>
        new Promise((resolve, reject) => {
          const { method, path, headers, body } = request
          // undici would resend a request that it takes for idempotent; that choice is the dispatcher's.
          const sending = { method, path, headers, body, idempotent: false, blocking: false }
          pool.dispatch(sending, new Exchange(origin, request, resolve, reject))
        }),
      close: () => pool.destroy(),
    }
  }
}

/** Collects one reply through undici's callbacks, which cost far less than its streams. */
class Exchange implements Dispatcher.DispatchHandler {
  /** Set when the request is about to be written to a connected socket. */
  private controller: Dispatcher.DispatchController | undefined
  private ended = false
  private status = 0
  private headers: Record<string, string | string[] | undefined> = {}
  private readonly chunks: Buffer[] = []
  private readonly timer: NodeJS.Timeout | undefined

  constructor(
    private readonly origin: string,
    private readonly request: TransportRequest,
    private readonly resolve: (response: ApiResponse) => void,
    private readonly reject: (reason: unknown) => void,
  ) {
    const { timeout, signal } = request
    if (timeout !== undefined) {
      this.timer = setTimeout(() => this.giveUp(timedOut(origin, timeout, this.controller !== undefined)), timeout)
    }
    signal?.addEventListener('abort', this)
  }

  /** The caller's signal fired. */
  handleEvent(): void {
    this.giveUp(this.request.signal?.reason)
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    if (this.ended) controller.abort(new Error('Given up while it waited for a socket'))
    else this.controller = controller
  }

  onResponseStart(_: unknown, status: number, headers: Exchange['headers']): void {
    this.status = status
    this.headers = headers
  }

  onResponseData(_: unknown, chunk: Buffer): void {
    this.chunks.push(chunk)
  }

  onResponseEnd(): void {
    this.end()
    const { status, chunks } = this
    const headers = joinRepeated(this.headers)
    const body = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)
    if (headers['content-encoding'] !== 'gzip' || body.length === 0) {
      this.resolve({ status, headers, body })
      return
    }
    const { 'content-encoding': _encoding, 'content-length': _length, ...rest } = headers
    gunzip(body, (error, plain) => {
      if (error) this.reject(socketFailure(this.origin, error, true))
      else this.resolve({ status, headers: rest, body: plain })
    })
  }

  onResponseError(_: unknown, error: Error): void {
    this.end()
    this.reject(socketFailure(this.origin, error, this.controller !== undefined))
  }

  private giveUp(reason: unknown): void {
    this.end()
    this.reject(reason)
    this.controller?.abort(new Error('Given up'))
  }

  private end(): void {
    this.ended = true
    clearTimeout(this.timer)
    this.request.signal?.removeEventListener('abort', this)
  }
}

function joinRepeated(headers: Record<string, string | string[] | undefined>): ApiResponse['headers'] {
  for (const name in headers) {
    const value = headers[name]
    if (Array.isArray(value)) headers[name] = value.join(', ')
  }
  return headers as ApiResponse['headers']
}
