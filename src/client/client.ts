import { UsageError } from '../protocol/errors.js'
import { exactJson, isRecord, type JsonCodec } from '../protocol/json.js'
import type { ApiResponse } from '../protocol/message.js'
import type { NodeMetrics } from '../transport/node-pool.js'
import { type Location, openDispatcher, type TransportOptions } from '../transport/open-dispatcher.js'
import type { Platform } from '../transport/transport.js'
import { bindEndpoint, buildApi, type EndpointDefinition } from './api/endpoint.js'
import type { Endpoint, RawOptions } from './api/endpoint-types.js'
import type { TypedApi } from './api/typed-api.js'
import { IndexContext } from './index-context.js'
import { IndexHandle } from './index-handle.js'
import { known } from './known-options.js'
import { defineIndex, type IndexDefinition } from './mapping/define-index.js'
import type { FieldDefinitions } from './mapping/field-type.js'
import { type CallOptions, normalised, type OwnRequest, Requester } from './requester.js'

export interface ConnectOptions extends TransportOptions {
  /** In place of the default, which keeps 64-bit integers exact. Its `stringify` must write one line. */
  readonly json?: JsonCodec
}

export async function connectOn(platform: Platform, location: Location, options: ConnectOptions = {}): Promise<Client> {
  known('connect', options)
  known('tls', options.tls)
  known('retry', options.retry)
  return new Client(new Requester(await openDispatcher(platform, location, options), options.json ?? exactJson))
}

/** A connection to an engine or a cluster. Get one from `connect`, share it, and `close` it at the end. */
export class Client {
  private builtApi: TypedApi | undefined

  /** @internal */
  constructor(private readonly requester: Requester) {}

  /** The handle of an index. Given only a name, its documents and field names are not checked. */
  index<Fields extends FieldDefinitions = FieldDefinitions>(
    index: IndexDefinition<Fields> | string,
  ): IndexHandle<Fields> {
    const definition = typeof index === 'string' && index !== '' ? defineIndex(index, {}) : index
    if (!isRecord(definition) || !isRecord(definition.mappings)) {
      throw new UsageError(
        "client.index needs a name or the result of defineIndex. To store a document, use the handle's put.",
      )
    }
    return new IndexHandle(new IndexContext(this.requester, definition as IndexDefinition))
  }

  /** Every endpoint of Elasticsearch. Path and query parameters go side by side, and the body under `body`. */
  get api(): TypedApi {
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
  request(request: OwnRequest, options: RawOptions): Promise<ApiResponse>
  request<Reply = unknown>(request: OwnRequest, options?: CallOptions): Promise<Reply>
  async request(request: OwnRequest, options: CallOptions & { raw?: boolean } = {}): Promise<unknown> {
    known('This call', options)
    const ready = normalised(request)
    const all = request.headers ? { ...options, headers: { ...request.headers, ...options.headers } } : options
    if (options.raw) return this.requester.raw(ready, all)
    return ready.method === 'HEAD' ? this.requester.exists(ready, all) : this.requester.call(ready, all)
  }

  metrics(): NodeMetrics[] {
    return this.requester.dispatcher.metrics()
  }

  /** Waits for calls under way, then closes the sockets or the engine. Close bulk indexers first. */
  close(): Promise<void> {
    return this.requester.dispatcher.close()
  }
}
