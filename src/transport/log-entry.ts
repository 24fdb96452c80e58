import { messageOf } from '../protocol/errors.js'
import { bodyText } from '../protocol/json.js'
import type { ApiRequest, ApiResponse } from '../protocol/message.js'
import type { Attempt } from './transport.js'

/** One attempt, once it has ended. It holds no header but the content type, and so no credentials. */
export interface LogEntry {
  readonly time: Date
  readonly method: string
  readonly origin: string
  readonly path: string
  /** 1 for the first try of a call. */
  readonly attempt: number
  readonly milliseconds: number
  /** Absent when no reply came; `error` then says why. */
  readonly status?: number
  readonly error?: string
  readonly contentType?: string
  /** Only with `logBodies`. */
  readonly requestBody?: string
  readonly responseBody?: string
}

export type Logger = (entry: LogEntry) => void

const SECURITY_ROUTE = /\/(_security|_plugins\/_security|_opendistro\/_security)(\/|\?|$)/
const SECRET_MEMBER =
  /("[\w.-]*(?:password|passwd|secret|api_?key|access_key|private_key|_token|authorization|credentials)[\w.-]*"\s*:\s*)"[^"\\]*(?:\\.[^"\\]*)*"/gi

export function logEntry(
  attempt: Attempt,
  outcome: { response?: ApiResponse; error?: unknown; milliseconds: number },
  /** The request before compression, when bodies are wanted. */
  plain: ApiRequest | undefined,
): LogEntry {
  const { method, origin, path } = attempt
  const { response, error, milliseconds } = outcome
  return {
    time: new Date(),
    method,
    origin,
    path,
    attempt: attempt.number,
    milliseconds,
    status: response?.status,
    error: response ? undefined : messageOf(error),
    contentType: attempt.headers['content-type'],
    requestBody: plain && withoutSecrets(path, plain.body),
    responseBody: plain && withoutSecrets(path, response?.body),
  }
}

function withoutSecrets(path: string, body: string | Uint8Array | undefined): string | undefined {
  if (body === undefined || body.length === 0) return undefined
  return SECURITY_ROUTE.test(path) ? '[redacted]' : bodyText(body).replace(SECRET_MEMBER, '$1"[redacted]"')
}
