/** One call of the Elasticsearch API, as it would cross the wire. */
export interface ApiRequest {
  /** In capitals. */
  readonly method: string
  /** The path and the query string, both percent-encoded: `/products/_doc/a%2Fb?refresh=true`. */
  readonly path: string
  /** Names are in lower case. */
  readonly headers?: Readonly<Record<string, string | undefined>>
  readonly body?: string | Uint8Array
  readonly signal?: AbortSignal
  /** @internal Set by a server: the address and port at which the request arrived. */
  readonly localAddress?: string
}

/** The reply to an {@link ApiRequest}. An error status is still a reply: only a failure to get one rejects. */
export interface ApiResponse {
  readonly status: number
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string | undefined>>
  /** Empty when there is none. */
  readonly body: string | Uint8Array
}
