import { createServer, type Server } from 'node:http'
import { createServer as createSecureServer } from 'node:https'
import type { AddressInfo } from 'node:net'
import { Access, type AccessOptions, isLoopback } from './access.js'
import { Bridge, describeAddress, type Handler } from './bridge.js'

export interface ListenOptions extends AccessOptions {
  /** 0 takes any free port. */
  readonly port: number
  readonly host: string
  readonly readOnly?: boolean
  /** Both in PEM. */
  readonly tls?: { readonly cert: Buffer; readonly key: Buffer }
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

/** Puts a handler on a port. */
export async function listen(handle: Handler, options: ListenOptions): Promise<HttpServer> {
  const { tls } = options
  const settings = { keepAliveTimeout: KEEP_ALIVE_MS }
  const server = tls ? createSecureServer({ ...settings, ...tls }) : createServer(settings)
  await bind(server, options)
  const address = server.address() as AddressInfo
  const bridge = new Bridge(handle, new Access(options, isLoopback(address.address)), options.readOnly === true)
  server.on(tls ? 'secureConnection' : 'connection', (socket) => bridge.watch(socket))
  server.on('request', (request, response) => void bridge.receive(request, response))

  let closed: Promise<void> | undefined
  return {
    url: `${tls ? 'https' : 'http'}://${describeAddress(address)}`,
    close() {
      bridge.closing = true
      closed ??= stop(server)
      return closed
    },
  }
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
