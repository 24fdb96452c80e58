import { setImmediate } from 'node:timers/promises'
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { Program } from '../../src/engine/script/compile/program.js'
import { listen } from '../../src/server/http-server.js'
import { callerOf, sendOverHttp } from '../support/api.js'
import { NOTE_COUNT, openNotes, SEARCH, term, times } from './notes.js'

const engine = await openNotes()
const call = callerOf(engine)
afterAll(() => engine.close())

test('a search that holds the thread for 30 seconds is refused', async () => {
  let now = performance.now()
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 16_000))
  onTestFinished(() => clock.mockRestore())
  const reply = await call(SEARCH, { query: { regexp: { 'code.keyword': '.*1.{8}' } } })
  expect([reply.status, JSON.stringify(reply.body.error)]).toEqual([
    429,
    expect.stringMatching(/waiting for 30 seconds/),
  ])
})

describe('a long search', () => {
  // Left to run, each of these takes seconds.
  const script = 'long sum = 0; for (int i = 0; i < 20000; i++) { sum += i } '
  const LONG = [
    ['a script query', { query: { script: { script: `${script} sum < 0` } } }],
    [
      'a script score',
      { query: { script_score: { query: { match: { text: 'tea' } }, script: { source: `${script} sum` } } } },
    ],
    ['a script sort', { sort: { _script: { type: 'number', script: `${script} sum` } } }],
    ['an aggregation', { size: 0, aggs: { it: { sum: { script: `${script} sum` } } } }],
    [
      'a global aggregation',
      { size: 0, query: term(-1), aggs: { all: { global: {}, aggs: { it: { sum: { script: `${script} sum` } } } } } },
    ],
  ]
  const patterns = {
    query: { bool: { should: times(8000, (place) => ({ regexp: { 'code.keyword': `.*(0|1.{5}){3}x${place}` } })) } },
  }

  test.each([...LONG, ['wide patterns', patterns]])('ends at its timeout: %s', async (_, body) => {
    expect((await call(SEARCH, { ...body, timeout: '30ms' })).body).toMatchObject({ timed_out: true })
  })

  test.each(LONG)('lets others through, and stops when its connection drops: %s', async (_, body) => {
    const runs = vi.spyOn(Program.prototype, 'run')
    onTestFinished(() => runs.mockRestore())
    const handled = []
    const server = await listen((request) => handled[handled.push(engine.handle(request)) - 1], {
      port: 0,
      host: '127.0.0.1',
    })
    onTestFinished(() => server.close())
    const caller = new AbortController()
    const headers = { 'content-type': 'application/json' }
    const request = {
      method: 'POST',
      path: '/notes/_search',
      headers,
      body: JSON.stringify(body),
      signal: caller.signal,
    }
    const reply = sendOverHttp(server.url, request)
    while (runs.mock.calls.length === 0) await setImmediate()

    expect((await sendOverHttp(server.url, { method: 'GET', path: '/notes/_count' })).status).toBe(200)
    caller.abort()
    await expect(reply).rejects.toThrow(/abort/)
    await expect(handled[0]).rejects.toThrow(/abort/)
    expect(runs.mock.calls.length).toBeLessThan(NOTE_COUNT)
  })
})
