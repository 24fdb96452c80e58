import { beforeAll, expect, test } from 'vitest'
import { copy } from '../../src/index.js'
import { open } from '../client/open.js'
import { scratchFolder, startCommand } from '../support/command.js'
import { fillDataFolder, fillShop, SHOP_NDJSON } from './sample-data.js'

const folder = scratchFolder()
const limber = (...args) => startCommand(args, folder).ended

beforeAll(() => fillDataFolder(folder))

test('the command copies, refuses to do so twice, and refuses a copy onto itself', async () => {
  expect(await limber('copy', 'limber-data', 'backup')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('5,000'),
  })
  expect((await limber('export', 'shop', '--at', 'backup')).stdout).toBe(SHOP_NDJSON)
  expect(await limber('copy', 'limber-data', 'backup')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--overwrite'),
  })
  expect((await limber('copy', 'backup', './backup', '--overwrite')).stderr).toContain('the same place')
  expect((await limber('export', 'many', '--at', 'backup')).stdout.split('\n')).toHaveLength(5001)
})

test('a copy has the settings, mapping, aliases and templates, and overwriting leaves nothing stale', async () => {
  const [from, to] = [await open('memory:'), await open('memory:')]
  await fillShop(from)
  await to.index('shop').put('stale', {})
  await to.request({ method: 'PUT', path: '/other', body: { aliases: { cheap: {} } } })
  expect(await copy(from, to, { overwrite: true })).toEqual({
    indices: [{ name: 'shop', documents: 3, notes: [], problems: [] }],
    templates: ['part@custom', 'logs'],
    problems: [],
  })
  for (const path of ['/cheap?filter_path=-**.uuid,-**.creation_date', '/_index_template', '/_component_template']) {
    expect(await to.request({ method: 'GET', path })).toEqual(await from.request({ method: 'GET', path }))
  }
  expect((await copy(from, await open('memory:'), { indices: ['shop'] })).templates).toEqual([])
})

test('what the target cannot take is named, and the rest is copied', async () => {
  const [from, to] = [await open('memory:'), await open('memory:')]
  await from.index('closed').put('1', {})
  await from.api.indices.close({ index: 'closed' })
  await from.index('mixed').bulk([{ kind: 'one' }])
  await from.request({ method: 'PUT', path: '/mixed/_mapping', body: { dynamic: false } })
  await from.index('mixed').put('odd', { count: 'many' })
  await from.request({ method: 'PUT', path: '/mixed/_mapping', body: { properties: { count: { type: 'long' } } } })
  const { indices } = await copy(from, to)
  expect(indices.map(({ problems }) => problems)).toEqual([
    [expect.stringContaining('closed')],
    [expect.stringMatching(/"odd".*count/), 'The target holds 1 of the 2 documents that were read.'],
  ])
  expect(await to.api.indices.exists({ index: 'closed' })).toBe(false)
})

test('a copy refuses a misspelt option and an empty list, either of which would copy everything', async () => {
  const [from, to] = [await open('memory:'), await open('memory:')]
  await fillShop(from)
  await expect(copy(from, to, { index: ['other'] })).rejects.toThrow('copy has no option "index"')
  await expect(copy(from, to, { indices: [] })).rejects.toThrow('indices is empty')
  const progress = []
  await copy(from, to, { onProgress: (step) => progress.push(step) })
  expect(progress.at(-1)).toEqual({ index: 'shop', documents: 3 })
})

test('a copy from a mistyped folder does not suggest --at', async () => {
  const { stderr } = await limber('copy', 'typo', 'memory:')
  expect(stderr).toBe('limber: there is no data at typo. FROM must be a folder that exists, or a URL.\n')
})
