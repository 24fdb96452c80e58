import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import type { Client } from '../client/client.js'
import { connect } from '../client/connect.js'
import { textFieldsOf } from '../client/text-search.js'
import { UsageError } from '../protocol/errors.js'
import { printable, shellQuoted } from '../protocol/printable.js'
import { announce, withdraw } from '../server/announcement.js'
import type { Handler } from '../server/bridge.js'
import type { HttpServer, ListenOptions } from '../server/http-server.js'
import { parseLocation } from '../transport/location.js'
import type { Command, Invocation } from './command.js'
import { IMPORT_FLAGS, importAll, openAll } from './import.js'
import { fingerprintOf, listenOptionsOf, SERVE_FLAGS } from './serve-flags.js'
import { bold, print, warn } from './terminal.js'

export const serveCommand: Command = {
  operands: '[FILE…]',
  summary: 'Load any files, then serve the Elasticsearch API',
  details: [
    'A file that is loaded already, and has not changed, is not loaded again. Ctrl-C stops the server.',
    'Set LIMBER_PASSWORD (for the user elastic) or LIMBER_API_KEY, and every request must have that.',
  ].join('\n'),
  flags: { ...SERVE_FLAGS, ...IMPORT_FLAGS },
  example: 'limber serve products.csv --port 9300',

  async run(invocation) {
    const { flags, operands, signal } = invocation
    const options = listenOptionsOf(flags)
    const location = parseLocation(invocation.location)
    if (location.kind !== 'engine')
      throw new UsageError("serve needs a folder or 'memory:', but --at or LIMBER_URL gives a URL.")
    const files = await openAll(operands)
    await requireFree(options)

    const { folder } = location
    const { openEngineTransport } = await import('../transport/engine-transport.js')
    const engine = await openEngineTransport(folder)
    const client = await connect(engine)
    try {
      const results = await importAll({ ...invocation, connect: async () => client }, files, true)
      const server = await (folder === undefined
        ? listenOn(options, engine.handle)
        : serveFolder(folder, options, engine.handle))
      print(`Limber is serving ${printable(invocation.location)} at ${bold(server.url)}`)
      print(`\nTry:\n  ${await somethingToTry(client, curlFor(options), server.url, results[0]?.index, invocation)}`)
      if (!signal.aborted) await once(signal, 'abort')
      await server.close()
      return 0
    } finally {
      await client.close()
    }
  },
}

async function listenOn(options: ListenOptions, handle: Handler): Promise<HttpServer> {
  const { listen } = await import('../server/http-server.js')
  return listen(handle, options)
}

/** So that a busy port is reported before a long import, and not after it. */
async function requireFree(options: ListenOptions): Promise<void> {
  const notYet: Handler = async () => ({ status: 503, headers: {}, body: '' })
  await (await listenOn(options, notYet)).close()
}

/** Listens, and leaves word in the folder so that the other commands can come in. */
async function serveFolder(folder: string, options: ListenOptions, handle: Handler): Promise<HttpServer> {
  const apiKey = randomBytes(24).toString('base64url')
  const { password, apiKeys = [] } = options
  const isGuarded = password !== undefined || apiKeys.length > 0
  const server = await listenOn({ ...options, apiKeys: isGuarded ? [...apiKeys, apiKey] : [] }, handle)
  const url = server.url.replace('//0.0.0.0:', '//127.0.0.1:').replace('//[::]:', '//[::1]:')
  await announce(folder, { pid: process.pid, url, apiKey, fingerprint: fingerprintOf(options) }).catch((error) =>
    warn(`Other commands will need this server's URL, since it could not be noted in the folder: ${error.message}`),
  )
  return { url: server.url, close: () => server.close().then(() => withdraw(folder)) }
}

/** It names the variables, so that no secret is printed. */
function curlFor({ password, apiKeys = [] }: ListenOptions): string {
  if (password !== undefined) return 'curl -u "elastic:$LIMBER_PASSWORD"'
  return apiKeys.length > 0 ? 'curl -H "authorization: ApiKey $LIMBER_API_KEY"' : 'curl'
}

async function somethingToTry(
  client: Client,
  curl: string,
  url: string,
  index: string | undefined,
  { suggestion }: Invocation,
): Promise<string> {
  if (index === undefined) return `${curl} ${shellQuoted(`${url}/_search?pretty`)}`
  const { title, text } = textFieldsOf(
    Object.values(await client.api.indices.getMapping({ index })).map(({ mappings }) => mappings),
  )
  const name = title ?? text[0]
  const { hits } = await client.index(index).search({ size: 1 })
  const query = suggestion ?? /\p{L}{3,}/u.exec(String(hits.hits[0]?._source[name] ?? ''))?.[0]
  const search = `${curl} ${shellQuoted(`${url}/${encodeURIComponent(index)}/_search?pretty&size=3`)}`
  if (query === undefined) return search
  const body = printable(JSON.stringify({ query: { match: { [name]: { query, fuzziness: 'AUTO' } } } }))
  return `${search} -H 'content-type: application/json' \\\n    -d ${shellQuoted(body)}`
}
