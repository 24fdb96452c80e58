import { isError } from './built-ins.js'

/** An error as Elasticsearch describes it inside a reply. */
export interface ErrorCause {
  readonly type: string
  readonly reason?: string | null
  readonly caused_by?: ErrorCause
  readonly root_cause?: readonly ErrorCause[]
  readonly [detail: string]: unknown
}

/** The base of every error that the client throws. An aborted call rejects with its signal's reason instead. */
export class LimberError extends Error {
  override name = 'LimberError'
}

/** The call was wrong, and nothing was sent. */
export class UsageError extends LimberError {
  override name = 'UsageError'
}

/** The server answered, with an error. */
export class ResponseError extends LimberError {
  override name = 'ResponseError'
  /** Such as `index_not_found_exception`. A reply that names none, as from a proxy, gets `http_502` and the like. */
  readonly type: string
  readonly reason: string
  /** What the server gives as the underlying error. */
  override readonly cause: ErrorCause | undefined

  constructor(
    readonly status: number,
    /** The whole reply: parsed if it is JSON, else its text. */
    readonly body: unknown,
  ) {
    const error = errorIn(body, status)
    const reason = error.reason ?? error.type
    const deepest = deepestCause(error).reason
    super(`${error.type}: ${reason}${deepest && !reason.includes(deepest) ? `: ${deepest}` : ''}`)
    this.type = error.type
    this.reason = reason
    this.cause = error.caused_by ?? error.root_cause?.find((root) => root.reason !== error.reason)
  }
}

/** No reply came. */
export class ConnectionError extends LimberError {
  override name = 'ConnectionError'
  /** False when the request is known not to have left, so that it cannot have been applied. */
  readonly sent: boolean

  constructor(message: string, options: { sent: boolean; cause?: unknown }) {
    super(message, { cause: options.cause })
    this.sent = options.sent
  }
}

/** No reply came within `timeout`. */
export class TimeoutError extends ConnectionError {
  override name = 'TimeoutError'
}

const LONGEST_EXCERPT = 200

function errorIn(body: unknown, status: number): ErrorCause {
  const { error, message, found, result } = (body ?? {}) as Record<string, unknown>
  if (typeof (error as ErrorCause | undefined)?.type === 'string') return error as ErrorCause
  const absence = found === false || result === 'not_found' ? 'there is no document with that id' : undefined
  const said = [error, message, absence, body].find((part): part is string => typeof part === 'string' && part !== '')
  const excerpt = said?.replace(/\s+/g, ' ').trim().slice(0, LONGEST_EXCERPT)
  return { type: `http_${status}`, reason: excerpt ?? `the server answered with status ${status}` }
}

function deepestCause(error: ErrorCause): ErrorCause {
  const next = error.caused_by ?? error.root_cause?.[0]
  return next ? deepestCause(next) : error
}

export function messageOf(error: unknown): string {
  return isError(error) ? error.message : String(error)
}
