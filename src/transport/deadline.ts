import { TimeoutError } from '../protocol/errors.js'
import type { ApiResponse } from '../protocol/message.js'
import type { TransportRequest } from './transport.js'

export function timedOut(origin: string, timeout: number, sent: boolean): TimeoutError {
  return new TimeoutError(`${origin} did not answer within ${timeout} ms`, { sent })
}

/** Gives `send` one signal for both the caller's abort and the timeout, and rejects on either even if `send` goes on. */
export function withDeadline(
  origin: string,
  { signal, timeout }: TransportRequest,
  send: (signal: AbortSignal | undefined) => Promise<ApiResponse>,
): Promise<ApiResponse> {
  if (!signal && timeout === undefined) return send(undefined)
  return new Promise((resolve, reject) => {
    const controller = new AbortController()
    const stop = (reason: unknown): void => {
      release()
      reject(reason)
      controller.abort(reason)
    }
    const abort = (): void => stop(signal?.reason)
    const timer = timeout === undefined ? undefined : setTimeout(() => stop(timedOut(origin, timeout, true)), timeout)
    const release = (): void => {
      clearTimeout(timer)
      signal?.removeEventListener('abort', abort)
    }
    signal?.addEventListener('abort', abort)
    send(controller.signal).finally(release).then(resolve, reject)
  })
}
