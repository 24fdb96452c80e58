import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import type { Client } from '../client/client.js'
import { textFieldsOf } from '../client/text-search.js'
import { printable, shellQuoted } from '../protocol/printable.js'
import { announce, withdraw } from '../server/announcement.js'
import type { Handler } from '../server/bridge.js'
import { sweepBuffers } from '../server/buffer-sweeper.js'
import type { HttpServer, ListenOptions } from '../server/http-server.js'
import { PAGE_PATH, withPage } from '../server/page.js'
import type { PageSettings } from '../server/page-settings.js'
import { parseLocation } from '../transport/location.js'
import type { Command } from './command.js'
import { importAll, openAll } from './import-files.js'
import { IMPORT_FLAGS } from './import-flags.js'
import { openCluster, openEngine } from './serve-backend.js'
import { fingerprintOf, listenOptionsOf, SERVE_FLAGS } from './serve-flags.js'
import { bold, print, warn } from './terminal.js'

/** They name the variables, so that no secret is printed. */
const CURLS = {
  password: 'curl -u "elastic:$LIMBER_PASSWORD"',
  apiKey: 'curl -H "authorization: ApiKey $LIMBER_API_KEY"',
}
const LOGINS = {
  password: 'log in as elastic, with LIMBER_PASSWORD',
  apiKey: 'log in as apikey, with LIMBER_API_KEY as the password',
}

export const serveCommand: Command = {
  operands: '[FILE…]',
  summary: 'Load any files, then serve a search page and the Elasticsearch API',
  details: [
    'A file that is loaded already, and has not changed, is not loaded again. Ctrl-C stops the server.',
    "With a cluster's URL in --at, the page shows that cluster, and requests are passed on to it.",
    'Set LIMBER_PASSWORD (for the user elastic) or LIMBER_API_KEY, and every request must have that.',
  ].join('\n'),
  flags: { ...SERVE_FLAGS, ...IMPORT_FLAGS },
  example: 'limber serve products.csv --port 9300',

  async run(invocation) {
    const { flags, operands, signal } = invocation
    const location = parseLocation(invocation.location)
    const options = listenOptionsOf(flags, location)
    const files = await openAll(operands, signal)
    await requireFree(options)

    const isCluster = location.kind === 'http'
    const folder = isCluster ? undefined : location.folder
    const { client, handle, name } = await (isCluster
      ? openCluster(location.urls, options, signal)
      : openEngine(folder))
    try {
      const results = await importAll(client, files, invocation, { skipUnchanged: true })
      const index = results[0]?.index
      const credentials = credentialsOf(options)
      const site = withPage(handle, { index, credentials, isCluster, isReadOnly: options.readOnly === true })
      const server = await (folder === undefined ? listenOn(options, site) : serveFolder(folder, options, site))
      const stopSweeping = sweepBuffers()
      try {
        const url = reachable(server.url)
        print(`Limber is serving ${printable(name)} at ${server.url}`)
        print(`\nSearch it in a browser:\n  ${bold(url + PAGE_PATH)}${credentials ? `  (${LOGINS[credentials]})` : ''}`)
        const curl = credentials ? CURLS[credentials] : 'curl'
        print(`\nTry:\n  ${await somethingToTry(client, curl, url, index, invocation.suggestion)}`)
        if (!signal.aborted) await once(signal, 'abort')
        return 0
      } finally {
        stopSweeping()
        await server.close()
      }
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
  const apiKeys = credentialsOf(options) ? [...(options.apiKeys ?? []), apiKey] : []
  const server = await listenOn({ ...options, apiKeys }, handle)
  const url = reachable(server.url)
  await announce(folder, { pid: process.pid, url, apiKey, fingerprint: fingerprintOf(options) }).catch((error) =>
    warn(`Other commands will need this server's URL, since it could not be noted in the folder: ${error.message}`),
  )
  return { url: server.url, close: () => server.close().then(() => withdraw(folder)) }
}

/** A server may listen on every address, but a caller must name one. */
function reachable(url: string): string {
  return url.replace('//0.0.0.0:', '//127.0.0.1:').replace('//[::]:', '//[::1]:')
}

function credentialsOf({ password, apiKeys = [] }: ListenOptions): PageSettings['credentials'] {
  if (password !== undefined) return 'password'
  return apiKeys.length > 0 ? 'apiKey' : undefined
}

async function somethingToTry(
  client: Client,
  curl: string,
  url: string,
  index: string | undefined,
  suggestion: string | undefined,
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
