import { setTimeout } from 'node:timers/promises'
import { expect, test, vi } from 'vitest'
import {
  type ApiResponse,
  type Attempt,
  BulkError,
  type BulkFailure,
  ConnectionError,
  defineIndex,
  field,
} from '../../src/index.js'
import { bodyText } from '../../src/protocol/json.js'
import { Random, seeds } from '../support/random.js'
import { open } from './open.js'

type Next = (attempt: Attempt) => Promise<ApiResponse>
type Fault = (attempt: Attempt, next: Next) => Promise<ApiResponse>

/** The real engine, with a fault in front of its bulk route. */
async function numbersWith(fault: Fault) {
  const interceptor: Fault = (attempt, next) => (attempt.path.includes('_bulk') ? fault(attempt, next) : next(attempt))
  const index = (await open('memory:', { interceptors: [interceptor] })).index(
    defineIndex('numbers', { value: field.integer() }),
  )
  await index.ensure()
  return index
}

const values = (length: number) => Array.from({ length }, (_, value) => ({ value }))
const reply = (status: number, body = {}) => ({
  status,
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(body),
})
const lost = (sent: boolean) => Promise.reject(new ConnectionError('lost', { sent }))
const itemsOf = ({ body }: Attempt) => String(body).match(/.+\n.+\n/g) ?? []

/** Refuses some items with 429, and lets the engine apply the rest. */
async function refusing(refuses: () => boolean, attempt: Attempt, next: Next) {
  const items = itemsOf(attempt).map((lines) => (refuses() ? undefined : lines))
  const applied = items.some(Boolean)
    ? JSON.parse(bodyText((await next({ ...attempt, body: items.join('') })).body)).items
    : []
  const refusal = { index: { status: 429, error: { type: 'es_rejected_execution_exception' } } }
  return reply(200, { errors: true, items: items.map((lines) => (lines ? applied.shift() : refusal)) })
}

test.each(seeds(5))(
  'writes to one id keep their order through refusals, delays and lost replies (seed %i)',
  async (seed) => {
    const random = new Random(seed)
    const index = await numbersWith(async (attempt, next) => {
      await setTimeout(random.below(3))
      if (random.chance(0.15)) return random.pick([() => lost(false), async () => reply(429), async () => reply(503)])()
      const response = await refusing(() => random.chance(0.2), attempt, next)
      return random.chance(0.1) ? lost(true) : response
    })
    const ended: number[] = []
    const idOf = random.list(200, () => random.below(20))
    const stats = await index.bulk(values(200), {
      id: ({ value }) => idOf[value],
      flushBytes: 200,
      onSuccess: ({ document }) => ended.push(document.value),
    })

    expect(stats).toMatchObject({ total: 200, succeeded: 200, pending: 0 })
    for (const id of new Set(idOf)) {
      const given = [...idOf.keys()].filter((value) => idOf[value] === id)
      expect(ended.filter((value) => idOf[value] === id)).toEqual(given)
      expect((await index.get(id))?._source.value).toBe(given.at(-1))
    }
  },
)

test('only the items that got 429 are resent', async () => {
  const sizes: number[] = []
  let seen = 0
  const index = await numbersWith((attempt, next) => {
    sizes.push(itemsOf(attempt).length)
    return refusing(() => seen++ < 3, attempt, next)
  })
  expect(await index.bulk(values(10))).toMatchObject({ succeeded: 10, retried: 3, requests: 2 })
  expect(sizes).toEqual([10, 3])
})

test.each(['index', 'create'] as const)('a lost reply to %s makes no duplicate', async (action) => {
  let requests = 0
  const index = await numbersWith((attempt, next) =>
    next(attempt).then((response) => (requests++ === 0 ? lost(true) : response)),
  )
  expect(await index.bulk(values(10), { action, refresh: true })).toMatchObject({ succeeded: 10, retried: 10 })
  expect(await index.count()).toBe(10)
})

test('a script whose reply was lost is reported as uncertain, and not run again', async () => {
  const fault = vi.fn(() => lost(true))
  const failures: BulkFailure<unknown>[] = []
  const indexer = (await numbersWith(fault)).bulkIndexer({ onFailure: (failure) => failures.push(failure) })
  await indexer.add({ action: 'update', id: 'a', script: 'ctx._source.value++' })
  await indexer.close()
  expect(failures).toMatchObject([{ id: 'a', uncertain: true }])
  expect(fault).toHaveBeenCalledOnce()
})

test('a 413 splits the batch, down to the one item that is too large', async () => {
  const index = await numbersWith(async (attempt, next) =>
    String(attempt.body).length > 500 ? reply(413) : next(attempt),
  )
  const large = { value: 0, padding: 'x'.repeat(600) }
  const error = await index.bulk([...values(20), large, ...values(20)]).catch((caught) => caught)
  expect(error.stats).toMatchObject({ succeeded: 40, failed: 1 })
  expect(error.failures).toMatchObject([{ document: large, error: { status: 413 } }])
})

test.each([reply(401), reply(500), reply(200, { items: [] })])(
  'a request that fails whole ends each item once: $status',
  async (response) => {
    const given = values(30)
    const failed: unknown[] = []
    const index = await numbersWith(async () => response)
    const stats = await index.bulk(given, {
      flushBytes: 300,
      concurrency: 1,
      onFailure: ({ document }) => failed.push(document),
    })
    expect(stats).toMatchObject({ total: 30, failed: 30, succeeded: 0 })
    expect(failed).toEqual(given)
  },
)

test('with the server down the producer waits, and goes on when it is back', async () => {
  let down = true
  let [tries, produced] = [0, 0]
  const index = await numbersWith((attempt, next) => (down && ++tries ? lost(false) : next(attempt)))
  function* source() {
    while (produced < 2000) yield { value: produced++ }
  }
  const loading = index.bulk(source(), { flushBytes: 1000, concurrency: 2 })
  await vi.waitFor(() => expect(tries).toBeGreaterThan(20))
  expect(produced).toBeLessThan(60)
  down = false
  expect(await loading).toMatchObject({ succeeded: 2000 })
})

test('a server that stays down is given up on, without reading an endless source', async () => {
  function* endless() {
    for (;;) yield { value: 1 }
  }
  const error = await (await numbersWith(() => lost(false)))
    .bulk(endless(), { flushBytes: 1000, retryFor: 20 })
    .catch((caught) => caught)
  expect(error).toBeInstanceOf(BulkError)
  expect(error.message).toContain('the rest of the source was not read')
  expect(error.stats.failed).toBe(error.stats.total)
})

test('an abort fails what is pending, and a source that throws keeps what it gave', async () => {
  const controller = new AbortController()
  const onFailure = vi.fn()
  const stuck = await numbersWith(() => lost(false).finally(() => controller.abort('stop')))
  await expect(stuck.bulk(values(5), { signal: controller.signal, onFailure })).rejects.toBe('stop')
  expect(onFailure).toHaveBeenCalledTimes(5)

  const index = await numbersWith((attempt, next) => next(attempt))
  function* source() {
    yield* values(3)
    throw new Error('the source broke')
  }
  await expect(index.bulk(source(), { refresh: true })).rejects.toThrow('the source broke')
  expect(await index.count()).toBe(3)
})

test('a callback that rejects fails the call', async () => {
  const index = await numbersWith((attempt, next) => next(attempt))
  await expect(index.bulk(values(3), { onSuccess: () => Promise.reject(new Error('mine')) })).rejects.toThrow('mine')
})

test('a request that does not fill goes after flushInterval', async () => {
  const onProgress = vi.fn()
  const indexer = (await numbersWith((attempt, next) => next(attempt))).bulkIndexer({ flushInterval: 5, onProgress })
  await indexer.add({ document: { value: 1 } })
  await vi.waitFor(() => expect(onProgress).toHaveBeenCalledWith(expect.objectContaining({ succeeded: 1 })))
  await indexer.close()
})
