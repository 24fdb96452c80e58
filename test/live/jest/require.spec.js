// A user's tests, which package.test.ts runs under Jest in a project that has installed the package.
const { once } = require('node:events')
const { mkdtempSync, writeFileSync } = require('node:fs')
const { createServer } = require('node:http')
const { availableParallelism } = require('node:os')
const { Worker } = require('node:worker_threads')
const elastic = require('@elastic/elasticsearch')
const { connect, defineIndex, field, importFile, ResponseError, sync } = require('limber-search')
const { overOfficial } = require('limber-search/over-official')
const { underOfficial } = require('limber-search/under-official')

const LONG_ENOUGH_MS = 120_000
jest.setTimeout(LONG_ENOUGH_MS)

const toClose = []
afterEach(async () => {
  for (const each of toClose.splice(0).reverse()) await each.close()
})

async function open(location) {
  const client = await connect(location)
  toClose.push(client)
  return client
}

async function listening(server) {
  toClose.push(server.listen(0, '127.0.0.1'))
  await once(server, 'listening')
  return `127.0.0.1:${server.address().port}`
}

test('a large load goes through the worker thread into a folder, which opens again', async () => {
  const events = jest.spyOn(Worker.prototype, 'emit')
  const notes = defineIndex('notes', { text: field.text() })
  const rows = Array.from({ length: 20_000 }, (_, id) => ({ text: 'tea and a biscuit '.repeat(10) + id }))
  const folder = mkdtempSync('data-')
  const writer = await open(folder)
  await writer.index(notes).ensure()
  await writer.index(notes).bulk(rows, { refresh: true })
  await writer.close()
  expect(events.mock.calls.some(([name]) => name === 'message')).toBe(availableParallelism() > 1)

  const reopened = (await open(folder)).index(notes)
  expect(await reopened.count()).toBe(20_000)
  expect(await reopened.count({ match: { text: '42' } })).toBe(1)
})

test.each([
  [{ char_filter: ['html_strip'], tokenizer: 'keyword', text: 'caf&eacute;' }, ['café']],
  [{ tokenizer: { type: 'pattern', pattern: '-+' }, text: 'a--b' }, ['a', 'b']],
  [{ tokenizer: 'standard', filter: [{ type: 'snowball', language: 'French' }], text: 'chanteuses' }, ['chanteux']],
  [{ analyzer: 'ik_smart', text: '北京天气很好' }, expect.arrayContaining(['北京'])],
])('the library behind %j is found', async (body, expected) => {
  const { tokens } = await (await open('memory:')).request({ method: 'POST', path: '/_analyze', body })
  expect(tokens.map(({ token }) => token)).toEqual(expected)
})

test('a file in an old code page is imported', async () => {
  const client = await open('memory:')
  writeFileSync('drinks.csv', 'title,price\nUn café très serré,2\n', 'latin1')
  await importFile(client, 'drinks.csv')
  expect(await client.index('drinks').count({ match: { title: 'café' } })).toBe(1)
})

test('a driver is found if it is installed, and named if it is not', async () => {
  const client = await open('memory:')
  const host = await listening(createServer().on('connection', (socket) => socket.destroy()))
  const options = { tables: ['notes'] }
  await expect(sync(client, `postgres://${host}/app`, options)).rejects.toThrow(/Cannot connect to PostgreSQL/)
  await expect(sync(client, `mongodb://${host}/app`, options)).rejects.toThrow('npm install mongodb')
})

test('a URL is reached', async () => {
  const host = await listening(createServer((_request, response) => response.end('{"count":2}')))
  expect(await (await open(`http://${host}`)).index('notes').count()).toBe(2)
})

test('the three entry points work together', async () => {
  const official = new elastic.Client(underOfficial(elastic))
  toClose.push(official)
  await official.index({ index: 'notes', document: { text: 'tea' }, refresh: true })
  const client = await open(overOfficial(official))
  expect(await client.index('notes').count()).toBe(1)
  await expect(client.index('none').count()).rejects.toBeInstanceOf(ResponseError)
})
