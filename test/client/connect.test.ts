import { writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { connect } from '../../src/index.js'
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
