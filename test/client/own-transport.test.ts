import { expect, test } from 'vitest'
import { defineIndex, field, type TransportRequest } from '../../src/index.js'
import { open } from './open.js'

test.each([
  ['9.3.0', '"P4AAAEAAAAA="'],
  ['9.2.4', '[1,2]'],
  ['3.9.0', '[1,2]'],
])('a transport and a codec of your own see a vector as version %s takes it', async (version, sent) => {
  const requests: TransportRequest[] = []
  const send = async (request: TransportRequest) => {
    requests.push(request)
    return { status: 200, headers: { 'content-type': 'application/json' }, body: 'anything' }
  }
  const stringify = (value: unknown) =>
    JSON.stringify(value, (_, part) => (part instanceof Float32Array ? [...part] : part))
  const client = await open({ send }, { json: { stringify, parse: () => ({ nodes: { only: { version } } }) } })
  await client
    .index(defineIndex('points', { at: field.denseVector({ dims: 2 }) }))
    .put('a', { at: new Float32Array([1, 2]) })
  expect(requests.at(-1)?.body).toBe(`{"at":${sent}}`)
})

test("a transport of one's own need not name a content type, or count shards", async () => {
  const client = await open({ send: async () => ({ status: 200, headers: {}, body: '{"count":2}' }) })
  const index = client.index(defineIndex('a', { price: field.float() }))
  expect(await index.count()).toBe(2)
  expect(await index.search()).toEqual({ count: 2 })
})
