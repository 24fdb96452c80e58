import { once } from 'node:events'
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'

interface Received {
  method: string
  path: string
  headers: IncomingHttpHeaders
  body: Buffer
}

/** A status, a way to fail, or a function that answers. */
type Answer = number | 'drop' | 'hang' | ((response: ServerResponse) => void)

/** A server, for the length of one test, with the faults that a real one will not show on demand. The last answer repeats. */
export async function stubServer(...answers: Answer[]) {
  const received: Received[] = []
  const sockets = new Set()
  const server = createServer(async (request, response) => {
    const { method = '', url: path = '', headers } = request
    sockets.add(request.socket)
    received.push({ method, path, headers, body: await buffer(request) })
    const answer = answers[Math.min(received.length, answers.length) - 1] ?? 200
    if (answer === 'drop') request.socket.destroy()
    else if (typeof answer === 'function') answer(response)
    else if (answer !== 'hang') json({}, answer)(response)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const stop = () => {
    server.closeAllConnections()
    return new Promise((closed) => server.close(closed))
  }
  onTestFinished(async () => void (await stop()))
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`
  return { url: `http://${host}`, host, received, sockets, stop }
}

export function json(body: unknown, status = 200) {
  return (response: ServerResponse) =>
    void response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
}
