import { createHash, timingSafeEqual } from 'node:crypto'
import type { IncomingHttpHeaders } from 'node:http'
import { isIPv4 } from 'node:net'
import { EngineError } from '../engine/errors.js'

export interface AccessOptions {
  /** Of the user `elastic`. With neither this nor an API key, no credentials are asked for. */
  readonly password?: string
  readonly apiKeys?: readonly string[]
  /** Host names to accept on loopback beside its own, such as that of a reverse proxy. */
  readonly hostNames?: readonly string[]
  /** The origins of the pages that may call the server from a browser, or `*`. */
  readonly origins?: readonly string[]
}

/** The part of a request that is known before its body is read. */
export interface RequestHead {
  readonly method?: string
  readonly headers: IncomingHttpHeaders
}

/** The two spellings make two lines of one header. Chromium asks for no password if both schemes share a line. */
export const CHALLENGE = { 'www-authenticate': 'Basic realm="security", charset="UTF-8"', 'WWW-Authenticate': 'ApiKey' }

/** Decides who may call the server. */
export class Access {
  /** Digests have one length, so comparing them shows nothing of a secret, its length included. */
  private readonly logins: Buffer[]
  private readonly apiKeys: Buffer[]
  private lastGoodHost = 'localhost'

  constructor(
    private readonly options: AccessOptions,
    private readonly isOnLoopback: boolean,
  ) {
    const { password, apiKeys = [] } = options
    // A browser can ask for nothing but a user and a password, so a key is also the password of the user `apikey`.
    const logins = apiKeys.map((key) => `apikey:${key}`)
    this.logins = (password === undefined ? logins : [...logins, `elastic:${password}`]).map(digest)
    this.apiKeys = apiKeys.map(digest)
  }

  /** Throws unless the request may go on. */
  check(request: RequestHead): void {
    const { method, headers } = request
    const { host = 'localhost' } = headers
    if (this.isOnLoopback && host !== this.lastGoodHost) this.checkHost(host)
    this.lastGoodHost = host
    if (method === 'POST' && headers.origin !== undefined) this.checkOrigin(headers)
    const needsCredentials = this.logins.length > 0
    if (needsCredentials && !this.isPreflight(request)) this.checkCredentials(headers.authorization)
  }

  /** A browser's question whether a page may send a request. It never has credentials. */
  isPreflight({ method, headers }: RequestHead): boolean {
    return method === 'OPTIONS' && 'access-control-request-method' in headers && this.allows(headers.origin)
  }

  /** `undefined` unless the request comes from a page that is allowed. */
  corsHeaders(request: RequestHead): Record<string, string> | undefined {
    const { origin, 'access-control-request-headers': wanted = '' } = request.headers
    if (!this.allows(origin)) return undefined
    const allowed = {
      'access-control-allow-origin': this.options.origins?.includes(origin) ? origin : '*',
      vary: 'origin',
    }
    if (!this.isPreflight(request)) return { ...allowed, 'access-control-expose-headers': 'x-elastic-product' }
    return {
      ...allowed,
      'access-control-allow-methods': 'GET, HEAD, POST, PUT, DELETE',
      'access-control-allow-headers': wanted,
      'access-control-max-age': '600',
    }
  }

  private allows(origin: string | undefined): origin is string {
    return origin !== undefined && this.options.origins?.some((one) => one === origin || one === '*') === true
  }

  /** A web page can point a name of its own at 127.0.0.1, and so pass for the server's own page. The name gives it away. */
  private checkHost(host: string): void {
    const name = host.toLowerCase().replace(/\.?(:\d*)?$/, '')
    if (isLoopback(name) || this.options.hostNames?.some((other) => other.toLowerCase() === name)) return
    throw forbidden(
      `This server listens on loopback, and [${name}] is no name for that. Use localhost, or start it with --allow-host.`,
    )
  }

  /** Any page may send a POST without asking first, unless it is of JSON. Some routes, such as `_close`, need no body. */
  private checkOrigin({ origin = '', host, authorization = '', 'content-type': type = '' }: IncomingHttpHeaders): void {
    const isOwnPage = origin.replace(/^https?:\/\//, '') === host
    // A browser that has logged in to the search page adds that login to any page's POST, so `*` does not cover it.
    const isAllowed = /^basic /i.test(authorization) ? this.options.origins?.includes(origin) : this.allows(origin)
    if (isOwnPage || isAllowed || /^application\/[^;]*json/i.test(type)) return
    throw forbidden(`A page of [${origin}] may not call this server. To allow it, name it in the server's --cors.`)
  }

  private checkCredentials(authorization: string | undefined): void {
    if (authorization === undefined) throw unauthorized('missing authentication credentials for REST request')
    const [, scheme = '', token = ''] = /^(\w+) +(.+)$/.exec(authorization) ?? []
    const decoded = Buffer.from(token, 'base64')
    if (/^basic$/i.test(scheme) && isAmong(decoded, this.logins)) return
    // Clients send a key that is one string as it is, and an id with its secret in base64.
    if (/^apikey$/i.test(scheme) && (isAmong(token, this.apiKeys) || isAmong(decoded, this.apiKeys))) return
    throw unauthorized('unable to authenticate with the provided credentials')
  }
}

/** Takes a host's name or address. An IPv6 address may be in brackets. */
export function isLoopback(host: string): boolean {
  const bare = host.replace(/^\[(.*)\]$/, '$1').replace(/^::ffff:/, '')
  return (
    bare === 'localhost' || bare === '::1' || bare.endsWith('.localhost') || (isIPv4(bare) && bare.startsWith('127.'))
  )
}

function digest(secret: string | Buffer): Buffer {
  return createHash('sha256').update(secret).digest()
}

function isAmong(secret: string | Buffer, digests: readonly Buffer[]): boolean {
  const given = digest(secret)
  return digests.filter((known) => timingSafeEqual(given, known)).length > 0
}

function unauthorized(reason: string): EngineError {
  return new EngineError('security_exception', reason, { status: 401 })
}

export function forbidden(reason: string): EngineError {
  return new EngineError('security_exception', reason, { status: 403 })
}
