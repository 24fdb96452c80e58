import { LimberError, ResponseError } from '../../protocol/errors.js'
import { bodyText } from '../../protocol/json.js'
import type { ApiResponse } from '../../protocol/message.js'
import type { BulkItemResult, BulkReply } from '../../protocol/replies.js'
import { backOff, pause, setbackOfError, setbackOfStatus } from '../../transport/retry.js'
import type { IndexContext } from '../index-context.js'
import type { BulkItem } from './bulk-item.js'
import type { BulkIndexerOptions } from './bulk-types.js'
import { joinLines } from './line-pages.js'

/** Each item is passed to one of these, once. `result` is given whenever the options have an `onSuccess`. */
export interface Outcomes {
  succeed(item: BulkItem, result: BulkItemResult | undefined): void
  fail(item: BulkItem, error: unknown): void
}

/** Items to send again, and what to fail them with if that is given up. */
interface Remainder {
  readonly items: readonly BulkItem[]
  readonly errorOf: (item: BulkItem) => unknown
}

const DEFAULT_RETRY_FOR_MS = 60_000
const DEFAULT_TIMEOUT_MS = 120_000
const FLAWLESS = /^\{\s*("took"\s*:\s*\d+\s*,\s*)?"errors"\s*:\s*false/

/** Sends a batch until every item in it has ended. */
export class BulkSender {
  readonly counts = { requests: 0, bytes: 0, retried: 0 }
  /** Lowered when the server says that a request is too large. */
  maxBytes = Number.POSITIVE_INFINITY
  /** True from giving up on the server until it next takes a write. */
  gaveUp = false
  /** Shared by all batches, so that a dead server is waited for once and not once a batch. */
  private stalledSince: number | undefined
  private lastSetback = 0

  constructor(
    private readonly index: IndexContext,
    private readonly options: BulkIndexerOptions<never>,
    private readonly outcomes: Outcomes,
  ) {}

  /** Never rejects. */
  async deliver(batch: readonly BulkItem[]): Promise<void> {
    const { retryFor = DEFAULT_RETRY_FOR_MS, signal } = this.options
    // A setback from before a long quiet spell says nothing of the server now.
    if (performance.now() - this.lastSetback > retryFor) this.stalledSince = undefined
    let items = batch
    let began: number | undefined
    for (let retry = 1; ; retry++) {
      const remainder = await this.exchange(items)
      if (!remainder || remainder.items.length === 0) return
      if (remainder.items.length < items.length) [retry, began] = [1, undefined]
      items = remainder.items
      this.lastSetback = performance.now()
      this.stalledSince ??= this.lastSetback
      began ??= this.lastSetback
      const patience = Math.min(began, this.stalledSince) + retryFor - this.lastSetback
      if (patience <= 0) {
        this.gaveUp = true
        for (const item of items) this.outcomes.fail(item, remainder.errorOf(item))
        return
      }
      const delay = backOff(retry, this.index.requester.dispatcher.options.retry ?? {})
      // An abort ends the pause, and then fails the items as they are sent.
      await pause(Math.min(delay, patience), signal).catch(() => undefined)
      if (!signal?.aborted) this.counts.retried += items.length
    }
  }

  private async exchange(items: readonly BulkItem[]): Promise<Remainder | undefined> {
    const { requester } = this.index
    const { signal } = this.options
    if (signal?.aborted) return this.failAll(items, signal.reason)
    let response: ApiResponse
    try {
      response = await this.post(items)
    } catch (error) {
      const setback = setbackOfError(error)
      if (setback) return this.afterSetback(items, error, setback === 'unknown')
      return this.failAll(items, error, signal?.aborted)
    }
    if (response.status === 200) return this.settle(items, response)
    if (response.status === 413 && items.length > 1) return this.split(items)
    const error = requester.errorOf(response)
    const setback = setbackOfStatus(response.status)
    if (setback) return this.afterSetback(items, error, setback === 'unknown')
    if (items.length > 1 && blamesOneItem(error)) return this.deliverHalves(items)
    return this.failAll(items, error, response.status >= 500)
  }

  private post(items: readonly BulkItem[]): Promise<ApiResponse> {
    const { refresh, pipeline, signal, timeout = DEFAULT_TIMEOUT_MS } = this.options
    const body = joinLines(items)
    this.counts.bytes += body.length
    this.counts.requests++
    const query = { refresh: refresh === 'wait_for' ? refresh : undefined, pipeline }
    const request = { method: 'POST', path: `${this.index.path}/_bulk`, query, body, endpoint: 'bulk' }
    return this.index.requester.send(request, { signal, timeout, retries: 0 })
  }

  private settle(items: readonly BulkItem[], response: ApiResponse): Remainder | undefined {
    const { outcomes } = this
    if (!this.options.onSuccess && FLAWLESS.test(bodyText(response.body.slice(0, 64)))) {
      this.noteProgress()
      for (const item of items) outcomes.succeed(item, undefined)
      return undefined
    }
    const results = this.resultsIn(response, items)
    if (!results)
      return this.failAll(items, new LimberError('The reply to a bulk request does not list its items.'), true)

    const refused = new Map<BulkItem, BulkItemResult>()
    items.forEach((item, place) => {
      const result = results[place]
      const metItself = item.ownsId && item.uncertain && result.status === 409
      if (metItself) outcomes.succeed(item, { _id: item.id, status: 201, result: 'created' })
      else if (result.status === 429) refused.set(item, result)
      else if (result.error) outcomes.fail(item, new ResponseError(result.status, result))
      else outcomes.succeed(item, result)
    })
    if (refused.size < items.length) this.noteProgress()
    return { items: [...refused.keys()], errorOf: (item) => new ResponseError(429, refused.get(item)) }
  }

  private resultsIn(response: ApiResponse, items: readonly BulkItem[]): BulkItemResult[] | undefined {
    try {
      const reply = this.index.requester.read(response) as BulkReply
      const results = reply.items.flatMap((entry) => Object.values(entry))
      return results.length === items.length && results.every((result) => result.status > 0) ? results : undefined
    } catch {
      return undefined
    }
  }

  /** A write that may have been applied is sent again only if a second time changes nothing. */
  private afterSetback(items: readonly BulkItem[], error: unknown, mayBeApplied: boolean): Remainder {
    if (!mayBeApplied) return { items, errorOf: () => error }
    for (const item of items) item.uncertain = true
    this.failAll(
      items.filter((item) => !item.repeatable),
      error,
    )
    return { items: items.filter((item) => item.repeatable), errorOf: () => error }
  }

  private split(items: readonly BulkItem[]): Promise<undefined> {
    this.maxBytes = Math.min(this.maxBytes, items.reduce((bytes, item) => bytes + item.bytes, 0) / 2)
    return this.deliverHalves(items)
  }

  private async deliverHalves(items: readonly BulkItem[]): Promise<undefined> {
    const half = items.length >> 1
    await this.deliver(items.slice(0, half))
    await this.deliver(items.slice(half))
  }

  private failAll(items: readonly BulkItem[], error: unknown, mayBeApplied = false): undefined {
    for (const item of items) {
      item.uncertain ||= mayBeApplied
      this.outcomes.fail(item, error)
    }
  }

  private noteProgress(): void {
    this.stalledSince = undefined
    this.gaveUp = false
  }
}

/** The server parses and validates a request before it applies any of it, and then refuses all for the fault of one. */
function blamesOneItem({ status, type }: ResponseError): boolean {
  return status === 400 && /^(action_request_validation|x_content_parse|parsing|parse)_exception$/.test(type)
}
