import { once } from 'node:events'
import { createServer, type IncomingHttpHeaders } from 'node:http'
import { type AddressInfo, connect } from 'node:net'
import { onTestFinished } from 'vitest'

/** A proxy, for the length of one test, that tunnels to one address and refuses all others. */
export async function startProxy(allowed: string) {
  const tunnels: IncomingHttpHeaders[] = []
  const server = createServer().on('connect', (request, client) => {
    if (request.url !== allowed) return void client.end('HTTP/1.1 403 Forbidden\r\n\r\n')
    tunnels.push(request.headers)
    const [host, port] = allowed.split(':')
    const upstream = connect(Number(port), host, () => client.write('HTTP/1.1 200 OK\r\n\r\n'))
    upstream
      .on('error', () => client.destroy())
      .pipe(client)
      .on('error', () => upstream.destroy())
      .pipe(upstream)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, tunnels }
}
