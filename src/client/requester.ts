import { isBytes } from '../protocol/built-ins.js'
import { LimberError, messageOf, ResponseError, UsageError } from '../protocol/errors.js'
import { bodyText, type JsonCodec } from '../protocol/json.js'
import type { ApiResponse } from '../protocol/message.js'
import type { OneOrMany, Scalar } from '../protocol/schema.js'
import { checkedHeaders } from '../transport/credentials.js'
import type { Dispatcher } from '../transport/dispatcher.js'

/** What any call may be given. */
export interface CallOptions {
  readonly signal?: AbortSignal
  /** Milliseconds that each attempt may take, in place of the client's. */
  readonly timeout?: number
  /** In place of the client's `retry.retries`. */
  readonly retries?: number
  readonly headers?: Readonly<Record<string, string>>
}

export type QueryParameters = Readonly<Record<string, OneOrMany<Scalar> | undefined>>

export interface Request {
  readonly method: string
  /** Starts with a slash, and is percent-encoded already. It may end in a query string. */
  readonly path: string
  readonly query?: QueryParameters
  /** A string or bytes go as they are. An array goes as one JSON value a line. Anything else goes as JSON. */
  readonly body?: unknown
  /** Names the call's span. */
  readonly endpoint?: string
  /** True lets a write be resent when it may already have been applied. By default the method and path decide. */
  readonly repeatable?: boolean
}

/** What `client.request` takes. */
export interface OwnRequest extends Omit<Request, 'query'> {
  readonly query?: QueryParameters | URLSearchParams
  readonly headers?: CallOptions['headers']
}

const BINARY = /cbor|smile|octet-stream|vector-tile|arrow|zip/
const REQUEST_PARTS = ['method', 'path', 'query', 'headers', 'body', 'endpoint', 'repeatable']
const JSON_BODY = { 'content-type': 'application/json' }
const NDJSON_BODY = { 'content-type': 'application/x-ndjson' }
const TAKES_LINES = /\/_(bulk|msearch)(\/template)?(\?|$)/
const UNSAFE_IN_PATH = /[^\x21-\x7e]+|#/gu

/** Values on one side and bytes on the other. The typed handle, `api` and `request` all go through it. */
export class Requester {
  constructor(
    readonly dispatcher: Dispatcher,
    readonly json: JsonCodec,
  ) {}

  /** The parsed reply. An error status rejects. */
  async call<Reply>(request: Request, options?: CallOptions): Promise<Reply> {
    const response = await this.send(request, options)
    if (response.status >= 300) throw this.errorOf(response)
    return this.read(response) as Reply
  }

  async exists(request: Request, options?: CallOptions): Promise<boolean> {
    const response = await this.send(request, options)
    if (response.status >= 300 && response.status !== 404) throw this.errorOf(response)
    return response.status !== 404
  }

  /** The reply unparsed, whatever its status. On every back end its body is text, unless its type is binary. */
  async raw(request: Request, options?: CallOptions): Promise<ApiResponse> {
    const { status, headers, body } = await this.send(request, options)
    return { status, headers, body: BINARY.test(headers['content-type'] ?? '') ? body : bodyText(body) }
  }

  /** The reply as it came, whatever its status. */
  send(request: Request, options: CallOptions = {}): Promise<ApiResponse> {
    const { method, path, query, endpoint, repeatable } = request
    const inLines = Array.isArray(request.body) || (typeof request.body !== 'undefined' && TAKES_LINES.test(path))
    const body = this.serialise(request.body)
    const contentType = inLines ? NDJSON_BODY : JSON_BODY
    const typed = body === undefined ? undefined : contentType
    return this.dispatcher.send({
      method,
      path: query ? withQuery(path, query) : path,
      headers: options.headers ? { ...typed, ...checkedHeaders(options.headers) } : typed,
      body,
      signal: options.signal,
      timeout: options.timeout,
      retries: options.retries,
      endpoint,
      repeatable,
    })
  }

  read({ headers, body }: ApiResponse): unknown {
    const type = headers['content-type'] ?? ''
    if (BINARY.test(type)) return body
    const text = bodyText(body)
    // A transport of a user's own may name no type.
    const isJson = type === '' ? /^\s*[{[]/.test(text) : /[/+]json/.test(type)
    if (text === '' || !isJson) return text
    try {
      return this.json.parse(text)
    } catch (cause) {
      throw new LimberError(`The server's reply is not the JSON that it claims to be: ${messageOf(cause)}`, { cause })
    }
  }

  errorOf(response: ApiResponse): ResponseError {
    try {
      return new ResponseError(response.status, this.read(response))
    } catch {
      return new ResponseError(response.status, bodyText(response.body))
    }
  }

  private serialise(body: unknown): string | Uint8Array | undefined {
    if (body === undefined || typeof body === 'string' || isBytes(body)) return body
    if (!Array.isArray(body)) return this.json.stringify(body)
    return body.map((line) => `${typeof line === 'string' ? line : this.json.stringify(line)}\n`).join('')
  }
}

/** Makes a request that a user wrote fit for the wire, leaving its escapes as they are. */
export function normalised(request: OwnRequest): Request {
  const { method, path } = request
  if (typeof method !== 'string' || !/^[a-z]+$/i.test(method) || typeof path !== 'string' || !path.startsWith('/')) {
    throw new UsageError(
      "A request needs a method and a path that starts with a slash: { method: 'GET', path: '/_cat/indices' }.",
    )
  }
  const stray = Object.keys(request).find((key) => !REQUEST_PARTS.includes(key))
  if (stray) {
    throw new UsageError(
      `A request has no "${stray}". It has ${REQUEST_PARTS.join(', ')}; the options of the call are the second argument.`,
    )
  }
  const query = request.query instanceof URLSearchParams ? Object.fromEntries(request.query) : request.query
  return { ...request, query, method: method.toUpperCase(), path: path.replace(UNSAFE_IN_PATH, encodeURIComponent) }
}

/** One part of a path. An empty one would address something else: without its id, a delete is of the whole index. */
export function pathPart(name: string, value: unknown): string {
  if (Array.isArray(value) && value.length > 0) return value.map((item) => pathPart(name, item)).join(',')
  const text = checkedName(name, value)
  // fetch and proxies resolve these as steps in the path, however they are escaped.
  if (text === '.' || text === '..') throw new UsageError(`The ${name} cannot be "${text}", which a URL cannot hold.`)
  return encodeURIComponent(text)
}

const LONE_SURROGATE = /\p{Surrogate}/u

export function checkedName(name: string, value: unknown): string {
  const usable = typeof value === 'string' || typeof value === 'bigint' || Number.isFinite(value)
  if (!usable || value === '') {
    const empty = value === '' || (Array.isArray(value) && value.length === 0)
    const given = typeof value === 'object' && value !== null ? 'an object' : String(value)
    throw new UsageError(`The ${name} is ${empty ? 'empty' : given}. Give a string that is not empty, or a number.`)
  }
  const text = String(value)
  if (LONE_SURROGATE.test(text))
    throw new UsageError(`The ${name} holds half of a surrogate pair, so it is not valid text.`)
  return text
}

function withQuery(path: string, query: QueryParameters): string {
  let result = path
  let separator = path.includes('?') ? '&' : '?'
  for (const name in query) {
    const value = query[name]
    if (value === undefined || value === null) continue
    if (typeof value === 'object' && [value].flat().some((item) => typeof item === 'object')) {
      throw new UsageError(
        `"${name}" is an object, which a URL cannot hold. If it is part of the body, put it under "body".`,
      )
    }
    result += `${separator}${encodeURIComponent(name)}=${encodeURIComponent(String(value))}`
    separator = '&'
  }
  return result
}
