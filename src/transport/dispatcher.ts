import { ConnectionError, TimeoutError, UsageError } from '../protocol/errors.js'
import type { ApiResponse } from '../protocol/message.js'
import type { Discovery } from './discovery.js'
import { type Logger, logEntry } from './log-entry.js'
import type { NodeMetrics, NodePool, ServerNode } from './node-pool.js'
import {
  backOff,
  DEFAULT_RETRIES,
  isRepeatable,
  mayStopHalfway,
  pause,
  type RetryOptions,
  type Setback,
  setbackOfError,
  setbackOfStatus,
} from './retry.js'
import { noteAttempt, type Span, type Tracer, traced } from './tracing.js'
import type { Attempt, Interceptor, TransportRequest } from './transport.js'

export interface DispatchOptions {
  /** Milliseconds that each attempt may take. Default 30,000 over HTTP, and no limit in process. `Infinity` lifts it. */
  readonly timeout?: number
  readonly retry?: RetryOptions
  /** Gzips request bodies of a kilobyte or more, and asks for gzipped replies. Default false. HTTP only. */
  readonly compression?: boolean
  /** The first is outermost. */
  readonly interceptors?: readonly Interceptor[]
  /** Told of every attempt. See `loggers`. */
  readonly logger?: Logger
  /** Gives the logger the bodies too, less what looks like a secret. Default false. */
  readonly logBodies?: boolean
  /** Gets one span for each call. */
  readonly tracer?: Tracer
}

export interface Call extends TransportRequest {
  /** The endpoint's name, for the span. */
  readonly endpoint?: string
  readonly retries?: number
  /** Whether sending it twice is harmless. By default the method and path decide. */
  readonly repeatable?: boolean
}

const SMALLEST_COMPRESSED = 1024
const LONGEST_TIMER_MS = 2 ** 31 - 1

/** Sees a call through: picks a node, sends, and tries again where that is safe. Every call of a client comes here. */
export class Dispatcher {
  private running = 0
  private closing: Promise<void> | undefined
  private onIdle: (() => void) | undefined

  constructor(
    private readonly pool: NodePool,
    readonly options: DispatchOptions,
    private readonly discovery?: Discovery,
  ) {}

  async send(call: Call): Promise<ApiResponse> {
    if (this.closing) throw new UsageError('This client is closed. Call connect() for a new one.')
    this.running++
    try {
      if (this.discovery) void this.discover()
      const { tracer } = this.options
      return await (tracer ? traced(tracer, call, (span) => this.retrying(call, span)) : this.retrying(call))
    } finally {
      if (--this.running === 0) this.onIdle?.()
    }
  }

  async discover(): Promise<void> {
    await this.discovery?.runIfDue((request) => this.send({ ...request, endpoint: 'nodes.info' }))
  }

  metrics(): NodeMetrics[] {
    return this.pool.metrics()
  }

  /** Refuses new calls, and waits for those under way. */
  close(): Promise<void> {
    this.closing ??= new Promise<void>((resolve) => {
      this.onIdle = resolve
      if (this.running === 0) resolve()
    }).then(() => this.pool.close())
    return this.closing
  }

  private async retrying(call: Call, span?: Span): Promise<ApiResponse> {
    const { retry = {}, compression } = this.options
    const retries = call.retries ?? retry.retries ?? DEFAULT_RETRIES
    const final = compression ? await compressed(call) : call
    for (let number = 1; ; number++) {
      call.signal?.throwIfAborted()
      const node = this.pool.next(performance.now())
      if (span) noteAttempt(span, node.origin, number)
      let retryAfter: string | undefined
      try {
        const response = await this.attempt(node, this.attemptOf(final, node, number), call)
        if (number > retries || !mayResend(call, setbackOfStatus(response.status))) return response
        retryAfter = response.headers['retry-after']
      } catch (error) {
        // A call that ran out of time would only do so again, and double the load that made it slow.
        const tooSlow = error instanceof TimeoutError && error.sent
        if (number > retries || tooSlow || !mayResend(call, setbackOfError(error))) throw error
      }
      const failsOver = node.restsUntil > 0 && this.pool.hasLiveNode(performance.now())
      if (!failsOver) await pause(backOff(number, retry, retryAfter), call.signal)
    }
  }

  private attemptOf(call: Call, node: ServerNode, number: number): Attempt {
    const timeout = call.timeout ?? this.options.timeout
    return {
      origin: node.origin,
      method: call.method,
      path: node.pathPrefix + call.path,
      headers: { ...node.headers(), ...call.headers },
      body: call.body,
      signal: call.signal,
      timeout: timeout !== undefined && timeout <= LONGEST_TIMER_MS ? timeout : undefined,
      number,
    }
  }

  private async attempt(node: ServerNode, attempt: Attempt, call: Call): Promise<ApiResponse> {
    const { counts } = node
    const started = performance.now()
    let response: ApiResponse | undefined
    let error: unknown
    counts.requests++
    counts.inFlight++
    try {
      response = await this.intercepted(node, attempt, 0)
      counts.responses[response.status] = (counts.responses[response.status] ?? 0) + 1
      if (setbackOfStatus(response.status) === 'unknown') this.markDead(node)
      else node.markAlive()
      return response
    } catch (failure) {
      error = failure
      counts.failures++
      if (failure instanceof ConnectionError) this.markDead(node)
      throw failure
    } finally {
      const milliseconds = performance.now() - started
      counts.inFlight--
      counts.milliseconds += milliseconds
      if (this.options.logger) this.log(attempt, { response, error, milliseconds }, call)
    }
  }

  private intercepted(node: ServerNode, attempt: Attempt, depth: number): Promise<ApiResponse> {
    const interceptor = this.options.interceptors?.[depth]
    if (interceptor) return interceptor(attempt, (changed) => this.intercepted(node, changed, depth + 1))
    attempt.signal?.throwIfAborted()
    return node.transport.send(attempt)
  }

  private markDead(node: ServerNode): void {
    node.markDead(performance.now())
    this.discovery?.noteFailure()
  }

  private log(attempt: Attempt, outcome: Parameters<typeof logEntry>[1], call: Call): void {
    try {
      this.options.logger?.(logEntry(attempt, outcome, this.options.logBodies ? call : undefined))
    } catch (error) {
      // A write that succeeded must not be reported as failed because it could not be logged.
      console.error("Limber's logger failed:", error)
    }
  }
}

function mayResend(call: Call, setback: Setback | undefined): boolean {
  if (setback === undefined) return false
  return (setback === 'refused' && !mayStopHalfway(call)) || (call.repeatable ?? isRepeatable(call))
}

async function compressed(call: Call): Promise<Call> {
  const headers = { ...call.headers, 'accept-encoding': 'gzip' }
  const { body } = call
  if (!body || body.length < SMALLEST_COMPRESSED || call.headers?.['content-encoding']) return { ...call, headers }
  const gzipped = new Blob([body]).stream().pipeThrough(new CompressionStream('gzip'))
  const bytes = new Uint8Array(await new Response(gzipped).arrayBuffer())
  return { ...call, headers: { ...headers, 'content-encoding': 'gzip' }, body: bytes }
}
