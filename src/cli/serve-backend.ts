import type { Client } from '../client/client.js'
import { connect } from '../client/connect.js'
import { ResponseError } from '../protocol/errors.js'
import type { Handler } from '../server/bridge.js'
import type { ListenOptions } from '../server/http-server.js'

/** What `limber serve` puts on its port. Closing the client closes it. */
export interface Backend {
  readonly client: Client
  readonly handle: Handler
  /** Fit to print: it has no credentials. */
  readonly name: string
}

export async function openEngine(folder: string | undefined): Promise<Backend> {
  const { openEngineTransport } = await import('../transport/engine-transport.js')
  const engine = await openEngineTransport(folder)
  return { client: await connect(engine), handle: engine.handle, name: folder ?? 'memory:' }
}

/** Rejects unless the cluster answers and takes the credentials, so that a wrong URL is reported in the terminal. */
export async function openCluster(urls: readonly URL[], options: ListenOptions, signal: AbortSignal): Promise<Backend> {
  const { clusterRelay } = await import('../server/cluster-relay.js')
  const client = await connect(urls)
  try {
    await client.request({ method: 'GET', path: '/_cluster/health' }, { signal })
  } catch (error) {
    // A user who may only search is refused this call, and can still use the page.
    if (!(error instanceof ResponseError) || error.status === 401) {
      await client.close()
      throw error
    }
  }
  const name = urls.map(({ origin, pathname }) => origin + pathname.replace(/\/+$/, '')).join(', ')
  return { client, handle: clusterRelay(client, options), name }
}
