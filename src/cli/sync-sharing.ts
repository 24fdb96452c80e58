import { randomBytes } from 'node:crypto'
import type { Client } from '../client/client.js'
import { announce, withdraw } from '../server/announcement.js'
import { parseLocation } from '../transport/location.js'

/**
 * A sync holds its folder for as long as it follows. So that the other commands can come in meanwhile, it listens on
 * loopback, with a key that only the folder's owner can read.
 */
export async function sharingFolder<Result>(
  client: Client,
  location: string,
  work: () => Promise<Result>,
): Promise<Result> {
  const parsed = parseLocation(location)
  const isServedAlready = /^https?:/.test(client.metrics()[0].origin)
  if (parsed.kind !== 'engine' || parsed.folder === undefined || isServedAlready) return work()

  const { listen } = await import('../server/http-server.js')
  const { openEngineTransport } = await import('../transport/engine-transport.js')
  const engine = await openEngineTransport(parsed.folder)
  const apiKey = randomBytes(24).toString('base64url')
  const server = await listen(engine.handle, { host: '127.0.0.1', port: 0, apiKeys: [apiKey] })
  try {
    await announce(parsed.folder, { pid: process.pid, url: server.url, apiKey, fingerprint: undefined })
    return await work()
  } finally {
    await withdraw(parsed.folder)
    await server.close()
    await engine.close?.()
  }
}
