import { ConnectionError } from '../protocol/errors.js'
import type { ApiRequest } from '../protocol/message.js'

export interface RetryOptions {
  /** How many more tries a call gets after its first. Default 3. */
  readonly retries?: number
  /** Milliseconds before the first retry, doubled for each later one. Default 100. */
  readonly initialDelay?: number
  /** The longest wait between tries, in milliseconds. Default 5,000. */
  readonly maxDelay?: number
}

export const DEFAULT_RETRIES = 3

/** The wait before the given retry, counted from 1: between half and all of the capped doubling, so clients spread. */
export function backOff(
  retry: number,
  { initialDelay = 100, maxDelay = 5000 }: RetryOptions,
  retryAfter?: string,
): number {
  const ceiling = Math.min(maxDelay, initialDelay * 2 ** (retry - 1))
  const asked = Math.min(maxDelay, Number(retryAfter) * 1000 || 0)
  return Math.max(asked, ceiling * (0.5 + Math.random() / 2))
}

/** A failure that may pass. After `refused` nothing was applied; after `unknown` anything may have been. */
export type Setback = 'refused' | 'unknown'

export function setbackOfStatus(status: number): Setback | undefined {
  if (status === 429) return 'refused'
  return status === 502 || status === 503 || status === 504 ? 'unknown' : undefined
}

export function setbackOfError(error: unknown): Setback | undefined {
  if (!(error instanceof ConnectionError)) return undefined
  return error.sent ? 'unknown' : 'refused'
}

const READS_BY_POST =
  /^(\/[^/]+)?\/_(search|msearch|count|mget|field_caps|analyze|validate\/query|refresh|flush|explain\/[^/]+|search\/template)$/
const REPLACES_WHOLE = /^\/[^/]+\/(_doc\/[^/]+|_mapping|_settings)$/
const CONDITIONAL = /(^|&)(if_seq_no|version|op_type)=/
const WORKS_IN_BATCHES = /\/_(update_by_query|delete_by_query|reindex)(\?|$)/

/**
 * Whether sending the request twice leaves the same data, and gets as true an answer, as sending it once. A conditional
 * write or a delete would meet its own first try and report a conflict or an absence. A scroll would skip a page.
 */
export function isRepeatable({ method, path }: ApiRequest): boolean {
  const [route, query = ''] = path.split('?')
  if (route.startsWith('/_search/scroll')) return method === 'DELETE'
  if (method === 'GET' || method === 'HEAD') return true
  if (method === 'DELETE') return route === '/_pit'
  return READS_BY_POST.test(route) || (REPLACES_WHOLE.test(route) && !CONDITIONAL.test(query))
}

/** These calls can answer 429 when they are half done. */
export function mayStopHalfway({ path }: ApiRequest): boolean {
  return WORKS_IN_BATCHES.test(path)
}

export function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted()
    const abort = (): void => {
      clearTimeout(timer)
      reject(signal?.reason)
    }
    const timer = setTimeout(() => {
      signal?.removeEventListener('abort', abort)
      resolve()
    }, milliseconds)
    signal?.addEventListener('abort', abort, { once: true })
  })
}
