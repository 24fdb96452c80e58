import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { getRequestListener, type HttpBindings } from '@hono/node-server'
import { Hono } from 'hono'
import { HTTPException } from 'hono/http-exception'
import { secureHeaders } from 'hono/secure-headers'
import { BulkError, ConnectionError, ResponseError } from 'limber-search'
import type { Settings } from './settings.js'

export type NodeEnv = { Bindings: HttpBindings }
export type App = Hono<NodeEnv>

const SHUTDOWN_GRACE = 5000

/** An application whose errors are all `{ status, message }`. */
export function createApp(): App {
  return new Hono<NodeEnv>()
    .use(secureHeaders({ contentSecurityPolicy: { defaultSrc: ["'self'"] }, strictTransportSecurity: false }))
    .notFound((context) => context.json({ status: 404, message: 'route not found' }, 404))
    .onError((error, context) => {
      const { status, message } = toHttpError(error)
      return context.json({ status, message }, status)
    })
}

/** What the caller may know of an error. The details of one that is not their fault go to the log. */
export function toHttpError(error: Error): HTTPException {
  if (error instanceof HTTPException) return error
  console.error(error)
  return isTemporary(error)
    ? new HTTPException(503, { message: 'search is unavailable; try again shortly' })
    : new HTTPException(500, { message: 'internal error' })
}

function isTemporary(error: Error): boolean {
  if (error instanceof BulkError) return error.failures.every((failure) => isTemporary(failure.error))
  if (!(error instanceof ResponseError)) return error instanceof ConnectionError
  return [409, 429, 502, 503, 504].includes(error.status) || error.type === 'index_not_found_exception'
}

export async function listen(app: App, { host, port }: Pick<Settings, 'host' | 'port'>) {
  const server = createServer(getRequestListener(app.fetch))
  await once(server.listen(port, host), 'listening')
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    /** Requests that are under way get a few seconds to finish. */
    async close(): Promise<void> {
      setTimeout(() => server.closeAllConnections(), SHUTDOWN_GRACE).unref()
      await once(server.close(), 'close')
    },
  }
}

/** Aborts on Ctrl-C or SIGTERM, which then no longer end the process by themselves. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController()
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop.abort(new Error('Interrupted.')))
  return stop.signal
}

export async function serveUntilStopped(app: App, settings: Settings): Promise<void> {
  const server = await listen(app, settings)
  const stopped = once(stopSignal(), 'abort')
  console.log(`Listening on ${server.url}`)
  await stopped
  await server.close()
}
