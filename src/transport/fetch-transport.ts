import { UsageError } from '../protocol/errors.js'
import { withDeadline } from './deadline.js'
import { socketFailure } from './socket-failure.js'
import type { SocketOptions, Transport } from './transport.js'

export type Fetch = (url: string, init: RequestInit) => Promise<Response>

export function fetchTransports(fetch: Fetch, options: SocketOptions): (origin: string) => Transport {
  const unusable = (['tls', 'proxy', 'maxSockets'] as const).find((option) => options[option] !== undefined)
  if (unusable) throw new UsageError(`fetch manages its own sockets, so the option ${unusable} cannot be used with it.`)

  return (origin) => ({
    send: (request) =>
      withDeadline(origin, request, async (signal) => {
        const { path, body } = request
        // fetch refuses a GET with a body. Every endpoint that reads one takes POST as well.
        const method = request.method === 'GET' && body !== undefined ? 'POST' : request.method
        const headers = request.headers as Record<string, string>
        try {
          const reply = await fetch(origin + path, { method, headers, body, signal, redirect: 'manual' } as RequestInit)
          const bytes = new Uint8Array(await reply.arrayBuffer())
          return { status: reply.status, headers: Object.fromEntries(reply.headers), body: bytes }
        } catch (error) {
          throw socketFailure(origin, (error as Error).cause ?? error)
        }
      }),
  })
}
