import { isError } from '../protocol/built-ins.js'
import type { ApiResponse } from '../protocol/message.js'

type Attributes = Record<string, string | number | undefined>

export interface Span {
  setAttributes(attributes: Attributes): unknown
  setStatus(status: { code: number }): unknown
  end(): void
}

/** The part of OpenTelemetry's `Tracer` that is used: pass `trace.getTracer('limber')`. */
export interface Tracer {
  startActiveSpan<Run extends (span: Span) => unknown>(
    name: string,
    options: { kind?: number; attributes?: Attributes },
    run: Run,
  ): ReturnType<Run>
}

const SPAN_KIND_CLIENT = 2
const SPAN_STATUS_ERROR = 2

/** One span around a call and all its retries, under OpenTelemetry's names for databases. No body or header goes in. */
export function traced(
  tracer: Tracer,
  call: { method: string; path: string; endpoint?: string },
  send: (span: Span) => Promise<ApiResponse>,
): Promise<ApiResponse> {
  const [path] = call.path.split('?')
  const attributes = {
    'db.system.name': 'elasticsearch',
    'db.operation.name': call.endpoint,
    'db.collection.name': /^\/([^_/][^/]*)/.exec(path)?.[1],
    'http.request.method': call.method,
    'url.path': path,
  }
  return tracer.startActiveSpan(call.endpoint ?? call.method, { kind: SPAN_KIND_CLIENT, attributes }, async (span) => {
    const fail = (type: string): void => {
      span.setAttributes({ 'error.type': type })
      span.setStatus({ code: SPAN_STATUS_ERROR })
    }
    try {
      const response = await send(span)
      span.setAttributes({ 'db.response.status_code': String(response.status) })
      const merelyAbsent = response.status === 404 && (call.method === 'HEAD' || path.includes('/_doc/'))
      if (response.status >= 400 && !merelyAbsent) fail(String(response.status))
      return response
    } catch (error) {
      fail(isError(error) ? error.name : '_OTHER')
      throw error
    } finally {
      span.end()
    }
  })
}

export function noteAttempt(span: Span, origin: string, number: number): void {
  if (number > 1) span.setAttributes({ 'http.request.resend_count': number - 1 })
  if (!/^https?:/.test(origin)) return
  const { hostname, port, protocol } = new URL(origin)
  span.setAttributes({ 'server.address': hostname, 'server.port': Number(port) || (protocol === 'https:' ? 443 : 80) })
}
