import { gunzipSync, gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { openEngine, temporaryFolder } from '../../test/support/api.js'

const JSON_HEADERS = { 'content-type': 'application/json' }

describe('the catalogue', () => {
  test('writes that race to make an index all land in one', async () => {
    const { call } = await openEngine({ folder: temporaryFolder() })
    const replies = await Promise.all(
      Array.from({ length: 20 }, (_, id) => call(`PUT /books/_doc/${id}`, { [`f${id}`]: id })),
    )
    expect(replies.map(({ body }) => body._seq_no).sort((left, right) => left - right)).toEqual([...Array(20).keys()])
    expect(Object.keys((await call('GET /books/_mapping')).body.books.mappings.properties)).toHaveLength(20)
  })

  test('of two requests to create an index, one wins', async () => {
    const { call } = await openEngine({ folder: temporaryFolder() })
    const replies = await Promise.all([call('PUT /books'), call('PUT /books')])
    expect(replies.map(({ status }) => status)).toEqual([200, 400])
  })

  test('indices reopen as they were, and deleted ones stay deleted', async () => {
    const folder = temporaryFolder()
    const first = await openEngine({ folder })
    await first.call('PUT /kept', { settings: { query: { default_field: ['a', 'b'] } } })
    await first.call('PUT /kept/_doc/1?routing=r', { a: 1, b: 'two' })
    await first.call('PUT /kept/_settings', { 'mapping.total_fields.limit': 1 })
    await first.call('PUT /dropped/_doc/1', {})
    await first.call('DELETE /dropped')
    const before = [await first.call('GET /*'), await first.call('GET /kept/_doc/1')]
    await first.engine.close()

    const { call } = await openEngine({ folder })
    expect([await call('GET /*'), await call('GET /kept/_doc/1')]).toEqual(before)
    expect(Object.keys(before[0].body)).toEqual(['kept'])
  })

  test('deleting by wildcard is refused', async () => {
    const { call } = await openEngine()
    await call('PUT /books')
    for (const path of ['/*', '/_all', '/b*', '/books,x*']) expect((await call(`DELETE ${path}`)).status).toBe(400)
    expect((await call('HEAD /books')).status).toBe(200)
  })

  test('health waits for an index that is named', async () => {
    const { call } = await openEngine()
    const health = call('GET /_cluster/health/books')
    await call('PUT /books')
    expect((await health).body).toMatchObject({ status: 'green', timed_out: false, active_shards: 1 })
  })
})

describe('a large bulk', () => {
  const writes = (count: number) =>
    Array.from({ length: count }, (_, step) => [{ index: { _id: step % 7 } }, { step }]).flat()

  test('gives the event loop turns, and keeps the order of writes to one id', async () => {
    const { call } = await openEngine()
    await call('PUT /books')
    let turns = 0
    const ticker = setInterval(() => turns++, 0)
    const { body } = await call('POST /books/_bulk', writes(49_000))
    clearInterval(ticker)
    expect(turns).toBeGreaterThan(1)
    expect(body.items.every(({ index }, step) => index._version === Math.floor(step / 7) + 1)).toBe(true)
    expect((await call('GET /books/_source/6')).body).toEqual({ step: 48_999 })
  })

  test('reports the writes that came after its index was deleted', async () => {
    const { call } = await openEngine({ folder: temporaryFolder() })
    await call('PUT /books')
    const bulk = call('POST /books/_bulk', writes(30_000))
    while (!(await call('GET /books/_doc/0')).body.found) await new Promise(setImmediate)
    await call('DELETE /books')
    const { items } = (await bulk).body
    expect([items.length, items[0].index.status, items.at(-1).index.status]).toEqual([30_000, 201, 404])
  })

  test('is refused whole when its last action has no document', async () => {
    const { call } = await openEngine()
    expect((await call('POST /books/_bulk', [...writes(2), { index: {} }])).status).toBe(400)
    expect((await call('HEAD /books')).status).toBe(404)
  })
})

describe('closing', () => {
  test('lets requests under way finish, even those that wait, and refuses later ones', async () => {
    const folder = temporaryFolder()
    const { engine, call } = await openEngine({ folder })
    await call('PUT /books', { settings: { refresh_interval: -1 } })
    const pending = [
      call('PUT /books/_doc/1?refresh=wait_for', {}),
      call('PUT /new/_doc/1', {}),
      call('GET /_cluster/health/never'),
    ]
    await engine.close()
    expect((await Promise.all(pending)).map(({ status }) => status)).toEqual([201, 201, 408])
    expect((await call('GET /')).status).toBe(503)
    expect((await (await openEngine({ folder })).call('GET /_count')).body.count).toBe(2)
  })
})

describe('every route', () => {
  test.each([
    ['GET /_cat/segments', '_cat'],
    ['POST /books/_rollover', 'rolling over'],
    ['GET /_ingest/pipeline', 'ingest'],
    ['POST /_cluster/reroute', 'cluster'],
    ['GET /?format=cbor', 'cbor'],
    ['PUT /%3Clogs-%7Bnow%7D%3E', 'Date math'],
  ])('%s names the feature that is missing', async (line, feature) => {
    const { status, body } = await (await openEngine()).call(line)
    expect(status).toBe(400)
    expect(body.error.reason).toContain(feature)
    expect(body.error.reason).toContain('not supported')
  })

  test.each([{ 'sort.field': 'a' }, { 'similarity.default.type': 'boolean' }, { default_pipeline: 'p' }])(
    'a setting that would change results is refused: %j',
    async (settings) => {
      const { body } = await (await openEngine()).call('PUT /books', { settings })
      expect(body.error.reason).toMatch(new RegExp(`${Object.keys(settings)[0]}.*not supported`))
    },
  )

  test('a wrong method is told the right ones', async () => {
    const { engine } = await openEngine()
    const { status, headers } = await engine.handle({ method: 'DELETE', path: '/books/_search' })
    expect([status, headers.allow, headers['x-elastic-product']]).toEqual([405, 'GET,POST', 'Elasticsearch'])
  })

  test('pretty lays out raw sources too, and keeps their numbers', async () => {
    const { engine } = await openEngine()
    await engine.handle({
      method: 'PUT',
      path: '/books/_doc/1',
      body: '{ "a":[1.0, 9007199254740993],"b\\"{":{}, "c":[]}',
    })
    const { body } = await engine.handle({ method: 'GET', path: '/books/_source/1?pretty' })
    expect(body).toBe('{\n  "a" : [\n    1.0,\n    9007199254740993\n  ],\n  "b\\"{" : { },\n  "c" : [ ]\n}\n')
  })

  test.each(['{"a":/* one */1}', '{"a":// one\n1}', '\ufeff{"a":1}'])(
    'a source sent as %j comes back as JSON',
    async (body) => {
      const { engine, call } = await openEngine()
      await engine.handle({ method: 'PUT', path: '/books/_doc/1', body })
      expect((await call('GET /books/_doc/1')).body._source).toEqual({ a: 1 })
    },
  )

  test('the versioned media type is echoed, and error_trace adds a stack', async () => {
    const { engine } = await openEngine()
    const accept = 'application/vnd.elasticsearch+json; compatible-with=8'
    const { headers, body } = await engine.handle({ method: 'GET', path: '/absent?error_trace', headers: { accept } })
    expect(headers['content-type']).toBe('application/vnd.elasticsearch+json;compatible-with=8')
    expect(JSON.parse(body as string).error.stack_trace).toContain('no such index')
  })

  test('gzip works both ways, and a bad or a huge one is refused', async () => {
    const { engine } = await openEngine()
    const headers = { ...JSON_HEADERS, 'content-encoding': 'gzip', 'accept-encoding': 'br, gzip' }
    const put = (body: Uint8Array) => engine.handle({ method: 'PUT', path: '/books/_doc/1', headers, body })
    expect(JSON.parse(gunzipSync((await put(gzipSync('{}'))).body).toString()).result).toBe('created')
    expect((await put(Buffer.from('{}'))).status).toBe(400)
    expect((await put(Buffer.concat(Array(101).fill(gzipSync(Buffer.alloc(1 << 20, ' ')))))).status).toBe(413)
  })

  test('__proto__ is an ordinary name', async () => {
    const { engine, call } = await openEngine()
    await engine.handle({ method: 'PUT', path: '/constructor/_doc/1', body: '{"__proto__":{"a":1}}' })
    await engine.handle({ method: 'POST', path: '/constructor/_update/1', body: '{"doc":{"__proto__":{"b":2}}}' })
    const { body } = await engine.handle({ method: 'GET', path: '/constructor/_source/1?_source=__proto__.b' })
    expect(body).toBe('{"__proto__":{"b":2}}')
    expect((await call('PUT /books', { settings: { 'routing.allocation.__proto__.b': 'x' } })).status).toBe(200)
    await call('GET /books')
    expect('b' in {}).toBe(false)
  })
})
