import { once } from 'node:events'
import type { Client } from '../client/client.js'
import { connect } from '../client/connect.js'
import { textFieldsOf } from '../client/text-search.js'
import { UsageError } from '../protocol/errors.js'
import { printable, shellQuoted } from '../protocol/printable.js'
import { parseLocation } from '../transport/location.js'
import { nodePlatform } from '../transport/node-platform.js'
import type { Transport } from '../transport/transport.js'
import { type Command, type Invocation, wholeNumber } from './command.js'
import { IMPORT_FLAGS, importAll, openAll } from './import.js'
import { bold, print } from './terminal.js'

export const serveCommand: Command = {
  operands: '[FILE…]',
  summary: 'Load any files, then serve the Elasticsearch API',
  details: 'A file that is loaded already, and has not changed, is not loaded again. Ctrl-C stops the server.',
  flags: {
    port: { value: 'PORT', help: 'The port to listen on; 0 picks a free one (default: 9200)' },
    host: { value: 'ADDRESS', help: 'The address to listen on (default: 127.0.0.1)' },
    ...IMPORT_FLAGS,
  },
  example: 'limber serve products.csv --port 9300',

  async run(invocation) {
    const { flags, operands, signal } = invocation
    const address = { port: wholeNumber('port', flags.port ?? '9200', 65_535), host: flags.host ?? '127.0.0.1' }
    const location = parseLocation(invocation.location)
    if (location.kind !== 'engine')
      throw new UsageError("serve needs a folder or 'memory:', but --at or LIMBER_URL gives a URL.")
    const files = await openAll(operands)
    await requireFree(address)

    const engine = await nodePlatform.openEngine(location.folder)
    const client = await connect(engine)
    try {
      const results = await importAll({ ...invocation, connect: async () => client }, files, true)
      const server = await listenOn(address, engine)
      print(`Limber is serving ${printable(invocation.location)} at ${bold(server.url)}`)
      print(`\nTry:\n  ${await somethingToTry(client, server.url, results[0]?.index, invocation)}`)
      if (!signal.aborted) await once(signal, 'abort')
      await server.close()
      return 0
    } finally {
      await client.close()
    }
  },
}

type Address = { port: number; host: string }

async function listenOn(address: Address, engine: Transport): Promise<{ url: string; close(): Promise<void> }> {
  const { listen } = await import('../server/http-server.js')
  return listen((request) => engine.send(request), address)
}

/** So that a busy port is reported before a long import, and not after it. */
async function requireFree(address: Address): Promise<void> {
  const notYet: Transport = { send: async () => ({ status: 503, headers: {}, body: '' }) }
  await (await listenOn(address, notYet)).close()
}

async function somethingToTry(
  client: Client,
  url: string,
  index: string | undefined,
  { suggestion }: Invocation,
): Promise<string> {
  if (index === undefined) return `curl ${shellQuoted(`${url}/_search?pretty`)}`
  const { title, text } = textFieldsOf(
    Object.values(await client.api.indices.getMapping({ index })).map(({ mappings }) => mappings),
  )
  const name = title ?? text[0]
  const { hits } = await client.index(index).search({ size: 1 })
  const query = suggestion ?? /\p{L}{3,}/u.exec(String(hits.hits[0]?._source[name] ?? ''))?.[0]
  const search = `curl ${shellQuoted(`${url}/${encodeURIComponent(index)}/_search?pretty&size=3`)}`
  if (query === undefined) return search
  const body = printable(JSON.stringify({ query: { match: { [name]: { query, fuzziness: 'AUTO' } } } }))
  return `${search} -H 'content-type: application/json' \\\n    -d ${shellQuoted(body)}`
}
