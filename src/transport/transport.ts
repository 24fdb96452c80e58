import type { ApiRequest, ApiResponse } from '../protocol/message.js'

export interface TransportRequest extends ApiRequest {
  /** Milliseconds to wait for the whole reply. Absent means no limit. */
  readonly timeout?: number
}

/**
 * The way to one server, or to one engine. Retries, interceptors, logging and tracing are laid over it.
 * When no reply comes it should reject with a `ConnectionError`, whose `sent` decides whether a write may be retried.
 */
export interface Transport {
  send(request: TransportRequest): Promise<ApiResponse>
  close?(): Promise<void>
}

/** One try of a call, as it will be sent: after compression, with its credentials. */
export interface Attempt extends TransportRequest {
  /** The node's scheme, host and port, or the embedded engine's location. */
  readonly origin: string
  readonly headers: Readonly<Record<string, string | undefined>>
  /** 1 for the first try. */
  readonly number: number
}

/** Wraps each attempt. It may pass on a changed copy, as request signing does, or answer by itself. */
export type Interceptor = (attempt: Attempt, next: (attempt: Attempt) => Promise<ApiResponse>) => Promise<ApiResponse>

export interface SocketOptions {
  /** The most sockets to one node; further requests queue. Default 64. */
  readonly maxSockets?: number
  /** The URL of an HTTP proxy, with its credentials if it needs them. Connections are tunnelled through it. */
  readonly proxy?: string
  readonly tls?: {
    /** The certificate authority to trust, in PEM. */
    readonly ca?: string | Uint8Array
    /** The SHA-256 fingerprint of the certificate authority to trust, in hex, with or without colons. */
    readonly caFingerprint?: string
    /** A client certificate and its key, in PEM. */
    readonly cert?: string | Uint8Array
    readonly key?: string | Uint8Array
  }
}

/** What differs between Node and runtimes that have only `fetch`. */
export interface Platform {
  /** Loads what HTTP needs, and returns a way to open a transport to an origin. */
  loadHttp(options: SocketOptions): Promise<(origin: string) => Transport>
  /** With no folder, in memory. */
  openEngine(folder: string | undefined): Promise<Transport>
}
