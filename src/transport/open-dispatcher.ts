import { UsageError } from '../protocol/errors.js'
import { authorization, authorizationIn, type Credentials, checkedHeaders } from './credentials.js'
import { Discovery } from './discovery.js'
import { Dispatcher, type DispatchOptions } from './dispatcher.js'
import { type Fetch, fetchTransports } from './fetch-transport.js'
import { parseLocation, urlOfCloudId } from './location.js'
import { NodePool, ServerNode } from './node-pool.js'
import type { Platform, SocketOptions, Transport } from './transport.js'

/** `memory:`, a folder, one or more `http(s)://` URLs, an Elastic Cloud deployment, or a transport of your own. */
export type Location = string | URL | readonly (string | URL)[] | { readonly cloudId: string } | Transport

/** Options that concern only HTTP are ignored by the embedded engine, so that changing the location is enough. */
export interface TransportOptions extends DispatchOptions, SocketOptions {
  /** Takes precedence over credentials in a URL. */
  readonly auth?: Credentials
  /** Sent with every request. */
  readonly headers?: Readonly<Record<string, string>>
  /** Asks the cluster for its nodes on connecting, after a failure, and every `interval` (default 300,000 ms). */
  readonly discovery?: boolean | { readonly interval: number }
  /** Sends through this function in place of the platform's own HTTP. */
  readonly fetch?: Fetch
}

const DEFAULT_HTTP_TIMEOUT_MS = 30_000
const DEFAULT_DISCOVERY_INTERVAL_MS = 300_000

export async function openDispatcher(
  platform: Platform,
  location: Location,
  options: TransportOptions,
): Promise<Dispatcher> {
  // The dispatcher outlives this call and may be printed, so it is given no option that can hold a secret.
  const { timeout, retry, interceptors, logger, logBodies, tracer, compression, auth } = options
  const dispatching = { timeout, retry, interceptors, logger, logBodies, tracer }
  const headers = checkedHeaders({ ...options.headers, ...(auth && { authorization: authorization(auth) }) })
  const single = (origin: string, transport: Transport): Dispatcher =>
    new Dispatcher(new NodePool([new ServerNode(origin, transport, headers)]), dispatching)

  if (has(location, 'send')) return single('custom:', location)
  const parsed = parseLocation(has(location, 'cloudId') ? urlOfCloudId(String(location.cloudId)) : location)
  if (parsed.kind === 'engine') return single(parsed.folder ?? 'memory:', await platform.openEngine(parsed.folder))

  const [pool, discovery] = await openNodes(platform, parsed.urls, headers, options)
  const overHttp = { ...dispatching, compression, timeout: timeout ?? DEFAULT_HTTP_TIMEOUT_MS }
  const dispatcher = new Dispatcher(pool, overHttp, discovery)
  await dispatcher.discover()
  return dispatcher
}

async function openNodes(
  platform: Platform,
  urls: readonly URL[],
  headers: Readonly<Record<string, string>>,
  options: TransportOptions,
): Promise<[NodePool, Discovery | undefined]> {
  if (options.tls?.caFingerprint !== undefined && urls.some((url) => url.protocol !== 'https:')) {
    throw new UsageError('tls.caFingerprint is given, but a URL starts with http://. Use https://.')
  }
  const transportTo = options.fetch ? fetchTransports(options.fetch, options) : await platform.loadHttp(options)
  const open = (url: URL, origin = url.origin, prefix = url.pathname.replace(/\/+$/, '')): ServerNode => {
    const all = checkedHeaders({ authorization: authorizationIn(url), ...headers })
    return new ServerNode(origin, transportTo(origin), all, prefix)
  }
  const pool = new NodePool(urls.map((url) => open(url)))
  if (!options.discovery) return [pool, undefined]
  const interval = options.discovery === true ? DEFAULT_DISCOVERY_INTERVAL_MS : options.discovery.interval
  return [pool, new Discovery(pool, interval, urls[0].protocol, (origin) => open(urls[0], origin, ''))]
}

function has<Key extends string>(location: Location, key: Key): location is Extract<Location, Record<Key, unknown>> {
  return typeof location === 'object' && location !== null && key in location
}
