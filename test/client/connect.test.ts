import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { build } from 'vite'
import { expect, test } from 'vitest'
import { connect, defineIndex, field, type TransportRequest } from '../../src/index.js'
import { scratchFolder } from '../support/command.js'
import { open } from './open.js'

const folder = scratchFolder()

test.each([
  ['elastic://host', /starts with "elastic:".*'memory:'.*http/],
  ['htps://me:secret@host', /starts with "htps:"/],
  ['http//host', /starts with "http"/],
  ['me:secret@localhost:9200', /no scheme/],
  ['http://me:secret/x@host', /URL is not valid/],
  [':memory:', /Write 'memory:'/],
  ['', /empty/],
  [undefined, /empty/],
  [{ cloudId: 'name:%%%' }, /cloud id is not valid/],
])('the location %s is refused', async (location, message) => {
  const { message: said } = await connect(location as string).catch((error) => error)
  expect(said).toMatch(message)
  expect(said).not.toContain('secret')
})

test('a cloud id gives its URL', async () => {
  const client = await open({ cloudId: `label:${btoa('cloud.example:9243$search$kibana')}` })
  expect(client.metrics()[0].origin).toBe('https://search.cloud.example:9243')
})

test('two clients of one folder share an engine, which outlives the first to close', async () => {
  const [first, second] = await Promise.all([connect(`${folder}/shared`), connect(`${folder}/other/../shared/`)])
  await first.index('notes').put('a', { text: 'kept' })
  await first.close()
  expect(await second.index('notes').exists('a')).toBe(true)
  const [third] = await Promise.all([open(`${folder}/shared`), second.close()])
  expect((await third.index('notes').get('a'))?._source).toEqual({ text: 'kept' })
})

test('each engine in memory is its own', async () => {
  await (await open('memory:')).index('notes').put('a', {})
  expect(await (await open('memory:')).api.indices.exists({ index: 'notes' })).toBe(false)
})

test('a loop of calls in process leaves timers their turn', async () => {
  const client = await open('memory:')
  let fired = false
  setTimeout(() => (fired = true), 1)
  for (let calls = 0; !fired && calls < 100_000; calls++) await client.api.ping()
  expect(fired).toBe(true)
})

test('a file is not a folder', async () => {
  writeFileSync(`${folder}/file`, '')
  await expect(connect(`${folder}/file`)).rejects.toThrow('a file is in the way')
})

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

test('a client of a URL loads neither the engine nor the readers of files', () => {
  const hook = `export const resolve = (name, context, next) => { if (/engine|files|csv/.test(name)) throw new Error(name); return next(name) }`
  const program = `
    (await import('node:module')).register('data:text/javascript,' + encodeURIComponent(${JSON.stringify(hook)}))
    const { connect } = await import('limber-search')
    await (await connect('http://127.0.0.1:9200')).close()
    console.log(await connect('memory:').catch((error) => error.message))`
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' })).toContain(
    'engine-transport',
  )
})

test('the entry point for other runtimes bundles with nothing from Node or npm', async () => {
  const entry = fileURLToPath(new URL('../../dist/client/web.js', import.meta.url))
  const outside: string[] = []
  const external = (name: string) => /^[a-z@]/.test(name) && outside.push(name) > 0
  const [{ output }] = (await build({
    configFile: false,
    logLevel: 'silent',
    build: { write: false, lib: { entry, formats: ['es'] }, rollupOptions: { external } },
  })) as { output: { exports: string[] }[] }[]
  expect(outside).toEqual([])
  expect(output[0].exports).toContain('connect')
})

test("a transport of one's own need not name a content type, or count shards", async () => {
  const client = await open({ send: async () => ({ status: 200, headers: {}, body: '{"count":2}' }) })
  const index = client.index(defineIndex('a', { price: field.float() }))
  expect(await index.count()).toBe(2)
  expect(await index.search()).toEqual({ count: 2 })
})
