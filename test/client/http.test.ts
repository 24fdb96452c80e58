import { inspect } from 'node:util'
import { gunzipSync, gzipSync } from 'node:zlib'
import { describe, expect, test, vi } from 'vitest'
import { ConnectionError, type ConnectOptions, type Interceptor, TimeoutError } from '../../src/index.js'
import { startProxy } from '../support/proxy.js'
import { json, stubServer } from '../support/stub-server.js'
import { open } from './open.js'

const read = { method: 'GET', path: '/a/_doc/1' }

describe.each<[string, ConnectOptions]>([
  ['undici', {}],
  ['fetch', { fetch }],
])('by %s', (_name, base) => {
  test('a read is retried on each passing failure, and no more often than asked', async () => {
    const server = await stubServer(429, 502, 503, 504, 'drop', 200)
    const client = await open(server.url, base)
    await expect(client.request(read, { retries: 1 })).rejects.toMatchObject({ status: 502, type: 'http_502' })
    expect(await client.request(read)).toEqual({})
    expect(client.metrics()).toMatchObject([{ alive: true, requests: 6, failures: 1, responses: { 200: 1, 429: 1 } }])
  })

  test.each([
    ['POST', '/a/_doc', 1],
    ['POST', '/a/_update/1', 1],
    ['POST', '/_bulk', 1],
    ['PUT', '/a/_doc/1?if_seq_no=1&if_primary_term=1', 1],
    ['DELETE', '/a/_doc/1', 1],
    ['POST', '/_search/scroll', 1],
    ['POST', '/a/_update/_search', 1],
    ['PUT', '/a/_doc/1', 4],
    ['POST', '/a/_search', 4],
  ])('%s %s that may have been applied is sent %i time(s)', async (method, path, times) => {
    for (const fault of ['drop', 504] as const) {
      const server = await stubServer(fault)
      await expect((await open(server.url, base)).request({ method, path, body: {} })).rejects.toThrow()
      expect(server.received).toHaveLength(times)
    }
  })

  test('any write moves on from a node that is down or busy, and the dead node then rests', async () => {
    const [down, up] = [await stubServer(), await stubServer(429, 200)]
    await down.stop()
    const client = await open([down.url, up.url], base)
    for (let round = 0; round < 4; round++) await client.request({ method: 'POST', path: '/a/_doc', body: {} })
    expect(client.metrics()).toMatchObject([
      { alive: false, requests: 1 },
      { alive: true, requests: 5 },
    ])
  })

  test('a timeout and an abort end a call that hangs', async () => {
    const server = await stubServer('hang')
    const client = await open(server.url, base)
    const controller = new AbortController()
    const hanging = client.request(read, { signal: controller.signal })
    await vi.waitFor(() => expect(server.received).toHaveLength(1))
    controller.abort('stop')
    await expect(hanging).rejects.toBe('stop')
    await expect(client.request(read, { timeout: 30 })).rejects.toThrow(TimeoutError)
  })

  test('an interceptor sees the final bytes of each attempt, and can sign them', async () => {
    const server = await stubServer(503, (response) => {
      response
        .writeHead(200, { 'content-type': 'application/json', 'content-encoding': 'gzip' })
        .end(gzipSync('{"big":9007199254740993}'))
    })
    const sign: Interceptor = (attempt, next) =>
      next({
        ...attempt,
        headers: { ...attempt.headers, signature: `${attempt.number} ${attempt.path} ${attempt.body?.length}` },
      })
    const client = await open(`${server.url}/gateway/`, { ...base, compression: true, interceptors: [sign] })
    const body = { text: 'x'.repeat(5000) }
    expect(await client.request({ method: 'POST', path: '/_search', body })).toEqual({ big: 9007199254740993n })
    const [, second] = server.received
    expect(second.headers.signature).toBe(`2 /gateway/_search ${second.body.length}`)
    expect(JSON.parse(gunzipSync(second.body).toString())).toEqual(body)
  })

  test('a password is sent, and shows nowhere else', async () => {
    const server = await stubServer('drop')
    const log: unknown[] = []
    const client = await open(`http://me:p%40ssw0rd@${server.host}`, {
      ...base,
      logger: (entry) => log.push(entry),
      logBodies: true,
    })
    const error = await client
      .request({ ...read, method: 'PUT', body: { password: 'p@ssw0rd' } })
      .catch((caught) => caught)
    const encoded = btoa('me:p@ssw0rd')
    expect(server.received[0].headers.authorization).toBe(`Basic ${encoded}`)
    expect(error).toBeInstanceOf(ConnectionError)
    expect(inspect(log)).toContain('password')
    expect(inspect([error, log, client], { depth: 12 })).not.toMatch(new RegExp(`ssw0rd|${encoded}`))
  })
})

test('nodes take turns', async () => {
  const servers = [await stubServer(), await stubServer()]
  const client = await open(servers.map(({ url }) => url).join())
  for (let round = 0; round < 6; round++) await client.request(read)
  expect(servers.map(({ received }) => received.length)).toEqual([3, 3])
})

test('discovery finds the nodes, less those that only govern, and carries the credentials to them', async () => {
  const [data, master] = [await stubServer(), await stubServer()]
  const nodes = {
    data: { roles: ['data'], http: { publish_address: data.host } },
    master: { roles: ['master'], http: { publish_address: master.host } },
  }
  const seed = await stubServer(json({ nodes }))
  const client = await open(seed.url, { discovery: true, auth: { bearer: 'token' } })
  await Promise.all([client.request(read), client.request(read)])
  expect(data.received.map(({ headers }) => headers.authorization)).toEqual(['Bearer token', 'Bearer token'])
  expect(master.received).toEqual([])
})

test('sockets are bounded', async () => {
  const server = await stubServer()
  const client = await open(server.url, { maxSockets: 3 })
  await Promise.all(Array.from({ length: 40 }, () => client.request(read)))
  expect(server.sockets.size).toBe(3)
})

test("a proxy gets its own credentials and not the server's", async () => {
  const server = await stubServer()
  const proxy = await startProxy(server.host)
  await (await open(server.url, { proxy: proxy.url.replace('//', '//me:secret@'), auth: { apiKey: 'key' } })).request(
    read,
  )
  expect(proxy.tunnels[0]['proxy-authorization']).toBe(`Basic ${btoa('me:secret')}`)
  expect(proxy.tunnels[0].authorization).toBeUndefined()
  expect(server.received[0].headers.authorization).toBe('ApiKey key')
})

test('close waits for a call under way, and refuses the next', async () => {
  const server = await stubServer((response) => void setTimeout(json({ late: true }), 20, response))
  const client = await open(server.url)
  const [reply] = await Promise.all([client.request(read), client.close()])
  expect(reply).toEqual({ late: true })
  await expect(client.request(read)).rejects.toThrow('closed')
})
