import { cpSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { openEngine, temporaryFolder } from '../../../test/support/api.js'
import { MAX_JSON_DEPTH } from '../json/reader.js'
import { nodeFileSystem } from '../store/file-system.js'

const ids = ({ body }) => body.hits.hits.map((hit) => hit._id)

test('aliases, templates, persistent settings, blocks and closing outlast a restart', async () => {
  const folder = temporaryFolder()
  const before = await openEngine({ folder })
  await before.call('PUT /_index_template/logs', {
    index_patterns: ['logs-*'],
    template: { aliases: { logs: { filter: { term: { n: 9007199254740991 } } } } },
  })
  await before.call('PUT /_cluster/settings', {
    persistent: { 'action.auto_create_index': '+logs-*,-*' },
    transient: { 'logger.x': 'debug' },
  })
  await before.call('PUT /logs-1/_doc/1', { n: 1 })
  await before.call('PUT /logs-2')
  await before.call('PUT /logs-1/_block/write')
  await before.call('POST /logs-2/_close')
  const lines = ['GET /_alias', 'GET /_index_template', 'GET /', 'GET /_cat/indices?format=json&h=index,status']
  const expected = await Promise.all(lines.map((line) => before.call(line)))
  await before.engine.close()

  const { call } = await openEngine({ folder })
  expect(await Promise.all(lines.map((line) => call(line)))).toEqual(expected)
  expect((await call('GET /_cluster/settings')).body.transient).toEqual({})
  const writes = await Promise.all(
    ['logs-1', 'logs-2', 'logs-3', 'other'].map((index) => call(`PUT /${index}/_doc/2`, {})),
  )
  expect(writes.map(({ status }) => status)).toEqual([403, 400, 201, 404])
})

test('an index that an alias replaced stays gone, even if a crash left its files', async () => {
  const [folder, backup] = [temporaryFolder(), temporaryFolder()]
  const first = await openEngine({ folder })
  await first.call('PUT /books/_doc/old', {})
  const [oldFolder] = readdirSync(folder).filter((name) => name.startsWith('limber-index-'))
  cpSync(join(folder, oldFolder), backup, { recursive: true })
  await first.call('PUT /books_v2/_doc/new', {})
  await first.call('POST /_aliases', {
    actions: [{ add: { index: 'books_v2', alias: 'books' } }, { remove_index: { index: 'books' } }],
  })
  await first.engine.close()
  cpSync(backup, join(folder, oldFolder), { recursive: true })

  const { call } = await openEngine({ folder })
  expect(ids(await call('GET /books/_search'))).toEqual(['new'])
  expect(readdirSync(folder)).not.toContain(oldFolder)
})

test('a search during an alias swap always finds exactly one index', async () => {
  const { call } = await openEngine({ folder: temporaryFolder() })
  await call('PUT /a', { aliases: { live: {} } })
  await call('PUT /b')
  let swapping = true
  const swap = call('POST /_aliases', {
    actions: [{ remove: { index: 'a', alias: 'live' } }, { add: { index: 'b', alias: 'live' } }],
  }).then(() => {
    swapping = false
  })
  const totals = new Set()
  while (swapping) {
    totals.add((await call('GET /live/_count')).body._shards?.total)
    await new Promise(setImmediate)
  }
  await swap
  expect([...totals]).toEqual([1])
})

test('analyzers can be added while an index is closed, and only then', async () => {
  const { call } = await openEngine()
  const settings = { analysis: { analyzer: { spaces: { tokenizer: 'whitespace' } } } }
  await call('PUT /books')
  expect((await call('PUT /books/_settings', settings)).status).toBe(400)
  await call('POST /books/_close')
  await call('PUT /books/_settings', settings)
  await call('POST /books/_open')
  expect((await call('POST /books/_analyze', { analyzer: 'spaces', text: 'A-b' })).body.tokens[0].token).toBe('A-b')
})

test.each([[undefined], ['_doc'], ['n'], [{ n: 'desc' }]])(
  'a scroll over two indices gives each hit once, sorted by %j',
  async (sort) => {
    const { call } = await openEngine()
    for (let id = 0; id < 40; id++)
      await call(`PUT /part-${id % 2}/_doc/${id}?refresh=${id % 7 === 0 || id > 37}`, {
        n: id % 3,
        text: 'a '.repeat(1 + (id % 4)),
      })
    const search = { query: { match: { text: 'a' } }, sort }
    const seen = []
    let page = await call('POST /part-*/_search?scroll=1m', { ...search, size: 7 })
    for (; ids(page).length > 0; page = await call('POST /_search/scroll', { scroll_id: page.body._scroll_id }))
      seen.push(...ids(page))
    expect(seen).toHaveLength(40)
    expect(seen).toEqual(ids(await call('POST /part-*/_search', { ...search, size: 40 })))

    await call('DELETE /part-0')
    expect((await call('POST /_search/scroll', { scroll_id: page.body._scroll_id })).status).toBe(404)
  },
)

test('JSON as deep as a request may be is read back from the state and from a manifest', async () => {
  const folder = temporaryFolder()
  let _meta = { leaf: 1 }
  for (let depth = 2; depth < MAX_JSON_DEPTH; depth++) _meta = { inner: _meta }
  const before = await openEngine({ folder })
  await before.call('PUT /books')
  expect((await before.call('PUT /books/_mapping', { _meta })).status).toBe(200)
  expect((await before.call('PUT /_component_template/part', { template: {}, _meta })).status).toBe(200)
  const lines = ['GET /books/_mapping', 'GET /_component_template']
  const answersOf = async (call) => JSON.stringify(await Promise.all(lines.map((line) => call(line))))
  const expected = await answersOf(before.call)
  await before.engine.close()

  expect(await answersOf((await openEngine({ folder })).call)).toBe(expected)
})

test('an index whose deletion failed does not come back to compete with a new one of its name', async () => {
  const folder = temporaryFolder()
  let isFull = false
  const open = (path, mode) =>
    isFull ? Promise.reject(Object.assign(new Error('full'), { code: 'ENOSPC' })) : nodeFileSystem.open(path, mode)
  const { engine, call } = await openEngine({ folder, fileSystem: { ...nodeFileSystem, open } })
  for (const name of ['books', 'films']) await call(`PUT /${name}/_doc/old`, {})
  isFull = true
  expect((await call('DELETE /books,films')).status).toBe(500)
  isFull = false
  for (const name of ['books', 'films']) await call(`PUT /${name}/_doc/new`, {})
  await engine.close()

  expect(readdirSync(folder).filter((name) => name.endsWith('.name'))).toHaveLength(2)
  expect(ids(await (await openEngine({ folder })).call('GET /_search'))).toEqual(['new', 'new'])
})

test('a get through an alias has the routing of the alias', async () => {
  const { call } = await openEngine()
  await call('PUT /books', { mappings: { _routing: { required: true } }, aliases: { shelf: { routing: 'x' } } })
  await call('PUT /shelf/_doc/1', {})
  expect((await call('GET /shelf/_doc/1')).body).toMatchObject({ found: true, _routing: 'x' })
  expect((await call('GET /shelf/_source/1')).status).toBe(200)
  const { body } = await call('GET /shelf/_mget', { docs: [{ _id: '1' }, { _id: '1', routing: 'y' }] })
  expect(body.docs).toMatchObject([{ found: true }, { error: { type: 'illegal_argument_exception' } }])
})

test('a metadata block hides an index whichever of its features are asked for', async () => {
  const { call } = await openEngine()
  await call('PUT /books')
  await call('PUT /books/_block/metadata')
  for (const feature of ['aliases', 'mappings', 'settings'])
    expect((await call(`GET /books?features=${feature}`)).status).toBe(403)
})
