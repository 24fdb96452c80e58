import { once } from 'node:events'
import { request } from 'node:http'
import { text } from 'node:stream/consumers'
import { expect, onTestFinished, test, vi } from 'vitest'
import { sendOverHttp } from '../../test/support/api.js'
import type { Handler } from './bridge.js'
import { listen } from './http-server.js'

const echo: Handler = async ({ body = '' }) => ({ status: 200, headers: {}, body })

async function serve(handle: Handler) {
  const server = await listen(handle, { port: 0, host: '127.0.0.1' })
  onTestFinished(() => server.close())
  return server
}

/** Sends the pieces as a chunked body. */
async function post(url: string, pieces: (string | Buffer)[]) {
  const outgoing = request(url, { method: 'POST' })
  for (const piece of pieces) outgoing.write(piece)
  const [response] = await once(outgoing.end(), 'response')
  return { status: response.statusCode, body: await text(response), reused: outgoing.reusedSocket }
}

test('joins chunked bodies, and keeps the connection', async () => {
  const { url } = await serve(echo)
  const tea = Buffer.from('茶')
  expect(await post(url, [tea.subarray(0, 1), tea.subarray(1)])).toEqual({ status: 200, body: '茶', reused: false })
  expect(await post(url, ['again'])).toEqual({ status: 200, body: 'again', reused: true })
})

test('a body over the limit gets 413 and never reaches the handler', async () => {
  const handle = vi.fn(echo)
  const { status, body } = await post((await serve(handle)).url, Array(101).fill(Buffer.alloc(1 << 20)))
  expect([status, JSON.parse(body).error.reason]).toEqual([413, expect.stringContaining('100 MB')])
  expect(handle).not.toHaveBeenCalled()
})

test('a handler that throws gives 500', async () => {
  const { url } = await serve(() => Promise.reject(new Error('out of order')))
  expect(await post(url, [])).toMatchObject({ status: 500, body: expect.stringContaining('out of order') })
})

test('a dropped connection aborts its request', async () => {
  const caller = new AbortController()
  const noticed = vi.fn()
  const { url } = await serve(async (incoming) => {
    caller.abort()
    await once(incoming.signal as AbortSignal, 'abort').then(noticed)
    return echo(incoming)
  })
  await expect(sendOverHttp(url, { method: 'GET', path: '/', signal: caller.signal })).rejects.toThrow()
  await vi.waitFor(() => expect(noticed).toHaveBeenCalled(), 10_000)
})

test('closing answers the request under way, and takes no more', async () => {
  let closed: Promise<void> | undefined
  const server = await serve(async (incoming) => {
    closed = server.close()
    await new Promise(setImmediate)
    return echo(incoming)
  })
  expect(await post(server.url, ['last'])).toMatchObject({ status: 200, body: 'last' })
  await closed
  await expect(post(server.url, [])).rejects.toThrow('ECONNREFUSED')
})

test('a busy port is explained', async () => {
  const port = Number(new URL((await serve(echo)).url).port)
  await expect(listen(echo, { port, host: '127.0.0.1' })).rejects.toThrow(`127.0.0.1:${port}: the port is in use`)
})
