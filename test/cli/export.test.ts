import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { beforeAll, expect, test } from 'vitest'
import { scratchFolder, startCommand } from '../support/command.js'
import { fillDataFolder, SHOP_NDJSON } from './sample-data.js'

const folder = scratchFolder()
const limber = (...args) => startCommand(args, folder).ended

beforeAll(() => fillDataFolder(folder))

test('NDJSON keeps ids, routing, key order and the spelling of numbers, also through an import', async () => {
  expect(await limber('export', 'shop', '--out', 'shop.ndjson.gz')).toMatchObject({ code: 0, stderr: '' })
  const path = join(folder, 'shop.ndjson.gz')
  expect([gunzipSync(readFileSync(path)).toString(), statSync(path).mode & 0o777]).toEqual([SHOP_NDJSON, 0o600])
  expect(await limber('import', 'shop.ndjson.gz', '--at', 'again')).toMatchObject({ code: 0 })
  expect((await limber('export', 'shop', '--at', 'again')).stdout).toBe(SHOP_NDJSON)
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
