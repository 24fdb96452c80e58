import { exactJson, type JsonCodec } from '../protocol/json.js'
import type { ApiResponse } from '../protocol/message.js'
import type { NodeMetrics } from '../transport/node-pool.js'
import { type Location, openDispatcher, type TransportOptions } from '../transport/open-dispatcher.js'
import type { Platform } from '../transport/transport.js'
import type { Api } from './api/api.generated.js'
import { bindEndpoint, buildApi, type EndpointDefinition } from './api/endpoint.js'
import type { Endpoint, RawOptions } from './api/endpoint-types.js'
import { IndexContext } from './index-context.js'
import { IndexHandle } from './index-handle.js'
import { defineIndex, type IndexDefinition } from './mapping/define-index.js'
import type { FieldDefinitions } from './mapping/field-type.js'
import { type CallOptions, normalised, type Request, Requester } from './requester.js'

export interface ConnectOptions extends TransportOptions {
  /** In place of the default, which keeps 64-bit integers exact. Its `stringify` must write one line. */
  readonly json?: JsonCodec
}

export async function connectOn(platform: Platform, location: Location, options: ConnectOptions = {}): Promise<Client> {
  return new Client(new Requester(await openDispatcher(platform, location, options), options.json ?? exactJson))
}

/** A connection to an engine or a cluster. Get one from `connect`, share it, and `close` it at the end. */
export class Client {
  private builtApi: Api | undefined

  constructor(private readonly requester: Requester) {}

  /** The handle of an index. Given only a name, its documents and field names are not checked. */
  index<Fields extends FieldDefinitions = FieldDefinitions>(
    index: IndexDefinition<Fields> | string,
  ): IndexHandle<Fields> {
    return new IndexHandle(new IndexContext(this.requester, typeof index === 'object' ? index : defineIndex(index, {})))
  }

  /** Every endpoint of Elasticsearch. Path and query parameters go side by side, and the body under `body`. */
  get api(): Api {
    this.builtApi ??= buildApi(this.requester)
    return this.builtApi
  }

  /** Makes an endpoint of your own, such as a plugin's, that is called like those of `api`. */
  endpoint<Parameters extends object = Record<string, unknown>, Reply = unknown>(
    definition: EndpointDefinition,
  ): Endpoint<Parameters, Reply> {
    return bindEndpoint(this.requester, definition) as never
  }

  /** Any request. With `raw`, the reply comes unparsed, and an error status does not reject. */
  request(request: Request, options: RawOptions): Promise<ApiResponse>
  request<Reply = unknown>(request: Request, options?: CallOptions): Promise<Reply>
  async request(request: Request, options: CallOptions & { raw?: boolean } = {}): Promise<unknown> {
    const ready = normalised(request)
    if (options.raw) return this.requester.send(ready, options)
    return ready.method === 'HEAD' ? this.requester.exists(ready, options) : this.requester.call(ready, options)
  }

  metrics(): NodeMetrics[] {
    return this.requester.dispatcher.metrics()
  }

  /** Waits for calls under way, then closes the sockets or the engine. Close bulk indexers first. */
  close(): Promise<void> {
    return this.requester.dispatcher.close()
  }
}
