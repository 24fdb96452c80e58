import type { Client } from '../client/client.js'
import { EngineError, illegalArgument } from '../engine/errors.js'
import { ConnectionError } from '../protocol/errors.js'
import type { ApiRequest, ApiResponse } from '../protocol/message.js'
import { forbidden } from './access.js'
import type { Handler } from './bridge.js'

/** All others stay on their side: the caller's credentials and cookies, and the cluster's challenges and CORS rules. */
const REQUEST_HEADERS = ['accept', 'content-type', 'x-opaque-id']
const RESPONSE_HEADERS = ['content-type', 'retry-after', 'warning', 'x-elastic-product', 'x-opaque-id']
/** Should a reply be a page, as a gateway's error is, it must not run with this server's origin. */
const INERT = { 'content-security-policy': "default-src 'none'; sandbox", 'x-content-type-options': 'nosniff' }

/** A gateway would resolve it, and so leave the path that the cluster's URL names. */
const DOT_SEGMENT = /^[^?]*[/\\](\.|%2e){1,2}([/\\?]|$)/i
const SYSTEM_ROUTE = /^\/+(_|%5f)/i
const READING_SYSTEM_ROUTE = /^\/_(all|analyze|count|field_caps|mget|msearch|pit|search|validate)([/?]|$)/

/** Passes each request on to a cluster, with the client's credentials in place of the caller's. */
export function clusterRelay(client: Client, { readOnly }: { readonly readOnly?: boolean }): Handler {
  return async (request) => {
    const { method, path, body, signal } = request
    if (DOT_SEGMENT.test(path)) throw illegalArgument('A path for the cluster cannot have "." or ".." as a part.')
    if (readOnly && mayWriteOnCluster(request))
      throw forbidden(`The server is read-only, and refuses [${method} ${path}].`)
    const headers = only(REQUEST_HEADERS, request.headers)
    const response = await client
      .request({ method, path, headers, body }, { raw: true, signal, timeout: Number.POSITIVE_INFINITY })
      .catch(asBadGateway)
    if (response.status === 401) throw badGateway('The cluster refused the credentials that this server was given.')
    return { ...response, headers: { ...only(RESPONSE_HEADERS, response.headers), ...INERT } }
  }
}

/**
 * The server tells reads from writes by the engine's routes, and a cluster has more. To the engine,
 * `POST /_scripts/_search` is a search of an index; a cluster stores a script by that name.
 */
function mayWriteOnCluster({ method, path }: ApiRequest): boolean {
  return !['GET', 'HEAD', 'OPTIONS'].includes(method) && SYSTEM_ROUTE.test(path) && !READING_SYSTEM_ROUTE.test(path)
}

function only(names: readonly string[], headers: ApiResponse['headers'] = {}): Record<string, string> {
  return Object.fromEntries(names.flatMap((name) => (headers[name] === undefined ? [] : [[name, headers[name]]])))
}

function asBadGateway(error: unknown): never {
  throw error instanceof ConnectionError ? badGateway(`The cluster did not answer. ${error.message}`) : error
}

function badGateway(reason: string): EngineError {
  return new EngineError('bad_gateway_exception', reason, { status: 502 })
}
