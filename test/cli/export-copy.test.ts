import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { copy } from '../../src/files/copy/copy.js'
import { connect } from '../../src/index.js'
import { scratchFolder, startCommand } from '../support/command.js'

const folder = scratchFolder()
const limber = (...args) => startCommand(args, folder).ended

const LINES = [
  '{"_id":"a/1","name":"=1+1","big":9223372036854775807,"price":1.10,"2":1,"1":2,"note":"x\\"_source\\":{"}',
  '{"_id":"b","_routing":"r","name":"Tea, \\"green\\"\\n茶","price":-3.0,"tags":["a","b"],"size":{"w":1}}',
  '{"_id":"empty"}',
]

async function fill(client) {
  const send = (method, path, body?) => client.request({ method, path, body })
  await send('PUT', '/_component_template/part@custom', { template: { settings: { number_of_replicas: 0 } } })
  await send('PUT', '/_index_template/logs', { index_patterns: ['log-*'], composed_of: ['part@custom'] })
  await send('PUT', '/shop', {
    settings: { analysis: { analyzer: { plain: { tokenizer: 'whitespace' } } } },
    mappings: { dynamic: false, properties: { name: { type: 'text', analyzer: 'plain' }, price: { type: 'double' } } },
    aliases: { cheap: { filter: { range: { price: { lt: 0 } } } } },
  })
  for (const line of LINES) {
    const { _id, _routing } = JSON.parse(line)
    const source = line.replace(/"_id":"[^"]*",?("_routing":"r",)?/, '')
    await send('PUT', `/shop/_doc/${encodeURIComponent(_id)}${_routing ? '?routing=r' : ''}`, source)
  }
  await send('PUT', '/shop/_block/write')
}

async function memory() {
  const client = await connect('memory:')
  onTestFinished(() => client.close())
  return client
}

beforeAll(async () => {
  const client = await connect(join(folder, 'limber-data'))
  await fill(client)
  await client
    .index('many')
    .bulk(Array.from({ length: 5000 }, (_, number) => ({ text: `${'word '.repeat(20)}${number}` })))
  await client.close()
})

test('NDJSON keeps ids, routing, key order and the spelling of numbers, also through an import', async () => {
  expect(await limber('export', 'shop', '--out', 'shop.ndjson.gz')).toMatchObject({ code: 0, stderr: '' })
  const path = join(folder, 'shop.ndjson.gz')
  expect([gunzipSync(readFileSync(path)).toString(), statSync(path).mode & 0o777]).toEqual([
    `${LINES.join('\n')}\n`,
    0o600,
  ])
  expect(await limber('import', 'shop.ndjson.gz', '--at', 'again')).toMatchObject({ code: 0 })
  expect((await limber('export', 'shop', '--at', 'again')).stdout).toBe(`${LINES.join('\n')}\n`)
})

test('CSV has every field, also unmapped ones, and keeps a formula as text', async () => {
  expect((await limber('export', 'shop', '--format', 'csv')).stdout.split('\r\n')).toEqual([
    '\ufeff_id,1,2,name,big,price,note,_routing,tags,size.w',
    `a/1,2,1,'=1+1,9223372036854775807,1.10,"x""_source"":{",,,`,
    'b,,,"Tea, ""green""\n茶",,-3.0,,r,"[""a"",""b""]",1',
    'empty,,,,,,,,,',
    '',
  ])
})

test.each(['price:>0', '{"range":{"price":{"gt":0}}}', '{"query":{"ids":{"values":["a/1"]}}}'])(
  'the query %s and a list of fields choose what is written',
  async (query) => {
    const { stdout } = await limber(
      'export',
      'shop',
      '--format',
      'csv',
      '--query',
      query,
      '--fields',
      'price,absent,name',
    )
    expect(stdout).toBe("\ufeff_id,price,absent,name\r\na/1,1.10,,'=1+1\r\n")
  },
)

test('a failed export leaves the old file, and a closed pipe is no error', async () => {
  writeFileSync(join(folder, 'old.csv'), 'old')
  expect((await limber('export', 'shop', '--query', '{"nonsense":{}}', '--out', 'old.csv')).code).toBe(1)
  expect(readdirSync(folder).filter((name) => name.startsWith('old'))).toEqual(['old.csv'])
  expect(readFileSync(join(folder, 'old.csv'), 'utf8')).toBe('old')

  const { child, ended } = startCommand(['export', 'many'], folder)
  child.stdout.once('data', () => child.stdout.destroy())
  expect(await ended).toMatchObject({ code: 0, stderr: '' })
})

test('the command copies, refuses to do so twice, and refuses a copy onto itself', async () => {
  expect(await limber('copy', 'limber-data', 'backup')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('5,000'),
  })
  expect((await limber('export', 'shop', '--at', 'backup')).stdout).toBe(`${LINES.join('\n')}\n`)
  expect(await limber('copy', 'limber-data', 'backup')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--overwrite'),
  })
  expect((await limber('copy', 'backup', './backup', '--overwrite')).stderr).toContain('the same place')
  expect((await limber('export', 'many', '--at', 'backup')).stdout.split('\n')).toHaveLength(5001)
})

test('a copy has the settings, mapping, aliases and templates, and overwriting leaves nothing stale', async () => {
  const [from, to] = [await memory(), await memory()]
  await fill(from)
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
  expect((await copy(from, await memory(), { indices: ['shop'] })).templates).toEqual([])
})

test('what the target cannot take is named, and the rest is copied', async () => {
  const [from, to] = [await memory(), await memory()]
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
  const [from, to] = [await memory(), await memory()]
  await fill(from)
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

test('text that looks like a formula, a list, a null or a guarded one comes back from CSV as it was', async () => {
  const line = `${JSON.stringify({ _id: '[1]', '@timestamp': '2024-03-05', sum: '=1+1', quoted: "'=1+1", word: "'tis", list: ['a'], likeList: '["a"]', likeGuardedList: "'[]", bracketed: '[draft] one', likeNull: '\\N' })}\n`
  writeFileSync(join(folder, 'guards.ndjson'), line)
  const at = ['--at', 'guards']
  await limber('import', 'guards.ndjson', ...at)
  await limber('export', 'guards', '--out', 'back.csv', ...at)
  expect((await limber('import', 'back.csv', ...at)).stderr).toBe('')
  expect((await limber('export', 'back', ...at)).stdout).toBe(line)
})

test('a repeated list adds up, and a field that the mapping lacks is remarked on', async () => {
  const { stdout, stderr } = await limber('export', 'shop', '--fields', 'name', '--fields', 'prise')
  expect(stdout).toContain('{"_id":"a/1","name":"=1+1"}')
  expect(stderr).toBe('"shop" has no field "prise" in its mapping.\n')
})

test('for a missing index, aliases are offered too', async () => {
  expect((await limber('export', 'chep')).stderr).toContain('The indices are: cheap, many, shop.')
})
