import type { ApiRequest, ApiResponse } from '../../protocol/message.js'
import { toBuffer } from '../bytes/utf8.js'
import { EngineError, illegalArgument, unsupported } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import { parseJson } from '../json/parse.js'
import { JsonReader } from '../json/reader.js'
import type { Json } from '../json/value.js'
import { acceptsGzip, bodyTooLarge, compressReply, inflateBody, MAX_BODY_BYTES } from './compression.js'
import { isJson, JSON_TYPE, negotiate } from './media-types.js'
import { refuseMissingFeature } from './missing-features.js'
import { Parameters } from './parameters.js'
import { ReplyWriter } from './reply-writer.js'
import { parseQuery, splitPath } from './request-target.js'
import type { Method, RestRequest, Route } from './route.js'
import { type Endpoint, Router } from './router.js'
import { routes } from './routes.js'

const NO_BODY: Buffer = Buffer.alloc(0)
/** A caller in this process need not say that it speaks JSON. */
const IMPLIED_HEADERS: NonNullable<ApiRequest['headers']> = { 'content-type': JSON_TYPE }

const router = new Router(routes)

/** Answers one request. It rejects only when the request's own signal stopped the work. */
export async function dispatch(request: ApiRequest, catalogue: Catalogue): Promise<ApiResponse> {
  const writer = new ReplyWriter(request)
  const headers = request.headers ?? IMPLIED_HEADERS
  let response: ApiResponse
  try {
    let body = request.body?.length ? toBuffer(request.body) : NO_BODY
    if (body.length > MAX_BODY_BYTES) throw bodyTooLarge()
    const encoding = headers['content-encoding']
    if (encoding !== undefined && body.length > 0) body = await inflateBody(body, encoding)
    writer.wantedType = negotiate(headers.accept, headers['content-type'], body.length > 0)

    const call = prepare(request, body, writer)
    if (call instanceof Call) {
      const outcome = call.route.handle(call, catalogue)
      response = writer.outcome(outcome instanceof Promise ? await outcome : outcome)
    } else response = call
  } catch (error) {
    if (request.signal?.aborted && error === request.signal.reason) throw error
    response = writer.failure(error)
  }
  return response.body.length > 0 && acceptsGzip(headers['accept-encoding']) ? compressReply(response) : response
}

class Call implements RestRequest {
  constructor(
    readonly route: Route,
    readonly method: Method,
    readonly parameters: Parameters,
    readonly body: Buffer,
    readonly signal: AbortSignal | undefined,
    readonly localAddress: string | undefined,
  ) {}

  json(): Json | undefined {
    const { body } = this
    const isBlank = body.length === 0 || (body[0] <= 0x20 && new JsonReader().reset(body).atEnd())
    return isBlank ? undefined : parseJson(body)
  }
}

/** Finds the route and checks the request against it. A request that reaches no route gets its response here. */
function prepare(request: ApiRequest, body: Buffer, writer: ReplyWriter): Call | ApiResponse {
  const { method, path: target, headers = IMPLIED_HEADERS } = request
  const queryStart = target.indexOf('?')
  const path = queryStart < 0 ? target : target.slice(0, queryStart)
  const values = parseQuery(queryStart < 0 ? '' : target.slice(queryStart + 1))
  const parameters = new Parameters(values)
  if (values.size > 0) writer.configure(parameters)

  const parts = splitPath(path)
  const endpoint = router.find(method, parts)
  // `/_cat` has the shape of `/{index}`, and no index can have such a name.
  if (!endpoint || (endpoint.names[0] !== undefined && parts[0].startsWith('_'))) refuseMissingFeature(parts)
  if (!endpoint) return refuseRoute(request, parts, writer)
  if (body.length > 0 && !isJson(headers['content-type'])) {
    const error = `Content-Type header [${headers['content-type'] ?? ''}] is not supported: send application/json`
    return writer.refusal(406, { error, status: 406 })
  }
  if (values.size > 0) checkParameters(endpoint, path, values)
  const { route, names } = endpoint
  for (let place = 0; place < names.length; place++) {
    const name = names[place]
    if (name !== undefined) values.set(name, parts[place])
  }
  if (body.length > 0 && !route.body)
    throw illegalArgument(`request [${method} ${path}] does not support having a body`)
  return new Call(
    route,
    method as Method,
    parameters,
    body.length > 0 ? body : standInBody(route, parameters),
    request.signal,
    request.localAddress,
  )
}

function refuseRoute({ method, path }: ApiRequest, parts: readonly string[], writer: ReplyWriter): ApiResponse {
  const allowed = router.methods(parts)
  if (allowed.length === 0)
    return writer.refusal(400, { error: `no handler found for uri [${path}] and method [${method}]` })
  const headers = { allow: allowed.join(',') }
  if (method === 'OPTIONS') return { ...writer.refusal(200, {}, headers), body: '' }
  const error = `Incorrect HTTP method for uri [${path}] and method [${method}], allowed: [${allowed.join(', ')}]`
  return writer.refusal(405, { error, status: 405 }, headers)
}

function checkParameters({ route, accepted }: Endpoint, path: string, values: ReadonlyMap<string, string>): void {
  for (const name of values.keys()) {
    if (route.unsupported?.includes(name)) throw unsupported(`The parameter [${name}] of [${path}]`)
    if (!accepted.has(name)) throw illegalArgument(`request [${path}] contains unrecognized parameter: [${name}]`)
  }
}

/** For a request with no body: the `source` parameter, if there is one. */
function standInBody(route: Route, parameters: Parameters): Buffer {
  const source = parameters.string('source')
  if (source !== undefined && route.sourceParameter) {
    if (isJson(parameters.string('source_content_type'))) return Buffer.from(source)
    throw new EngineError(
      'validation_exception',
      'Validation Failed: 1: [source] needs [source_content_type=application/json];',
    )
  }
  if (route.body !== 'required' && route.body !== 'lines') return NO_BODY
  throw new EngineError(
    'parse_exception',
    `request body ${route.sourceParameter ? 'or source parameter ' : ''}is required`,
  )
}
