import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { importFiles } from '../../src/files/import/import-file.js'
import { SourceFile } from '../../src/files/import/source/source-file.js'
import { importFile } from '../../src/index.js'
import { importer } from './importer.js'

const { client, folder, load, sourcesOf } = await importer()
const indicesLike = async (pattern: string) => Object.keys(await client.api.indices.get({ index: pattern }))

async function loadAll(contents: Record<string, string>, options) {
  for (const [name, content] of Object.entries(contents)) writeFileSync(join(folder, name), content)
  const files = await Promise.all(Object.keys(contents).map((name) => SourceFile.open(join(folder, name))))
  const results = []
  for await (const batch of importFiles(client, files, options)) results.push(...batch)
  return results
}

test('the index takes the name of the file, and a stream needs one', async () => {
  expect((await load(gzipSync('a\nx'), { index: undefined }, 'My Cafés.CSV.gz')).index).toBe('my-cafés')
  await expect(importFile(client, Readable.from(['a\nx']))).rejects.toThrow('--index')
  expect(await importFile(client, Readable.from(['a\n', 'x']), { index: 'piped' })).toMatchObject({ documents: 1 })
})

test('rejections give line, field and reason, and can be fixed and loaded', async () => {
  const options = { index: 'shop', id: 'sku', rejects: join(folder, 'rejects.csv') }
  await load('sku;stock\na;1\n', options)
  expect(existsSync(options.rejects)).toBe(false)
  const result = await load('sku;stock\r\n"b\r\nb";2\r\nc;several\r\n\r\n;4\r\nd\r\na;5\r\n', options)
  expect(result).toMatchObject({ read: 5, indexed: 2, replaced: 1, rejected: 3, documents: 2 })
  expect(result.rejections).toMatchObject([
    { line: 4, field: 'stock', reason: '"several" is not a value of type long' },
    { line: 6, field: 'sku', reason: 'it has no id' },
    { line: 7, field: 'stock', reason: 'the header names 2 columns, but this row has 1' },
  ])
  const saved = readFileSync(options.rejects, 'utf8')
  expect(saved).toBe('\ufeffsku;stock\nc;several\n;4\nd\n')
  await expect(importFile(client, options.rejects, options)).rejects.toThrow('would overwrite')
  const fixed = saved.replace('several\n', '3\ne').replace('\nd', '\nd;0')
  expect(await load(fixed, options)).toMatchObject({ rejected: 0, documents: 5 })
})

test('repeated ids are told from those of an earlier import', async () => {
  const content = 'id,n\na,1\nb,2\na,3\n'
  expect(await load(content, { index: 'ids', id: 'id' })).toMatchObject({
    repeatedIds: 1,
    replaced: 0,
    notes: ['line 4 repeats the id "a" of line 2.'],
    sources: [{ n: 2 }, { n: 3 }],
  })
  expect(await load(content, { index: 'ids', id: 'id' })).toMatchObject({ repeatedIds: 1, replaced: 2, documents: 2 })
})

test('a file loaded again is not doubled, and identical rows are all kept', async () => {
  expect((await load('a\nx\nx\ny\n', { index: 'twice' })).documents).toBe(3)
  expect(await load('a\nnew\nx\nx\ny\n', { index: 'twice' })).toMatchObject({ documents: 4, replaced: 3 })
})

test('a dry run reports, and writes nothing', async () => {
  const options = { index: 'dry', dryRun: true, types: { a: 'long' } }
  expect(await importFile(client, Readable.from(['a;b\n1;1,5\nx;2']), options)).toMatchObject({
    format: 'CSV in utf-8, separated by semicolons',
    fields: { b: { type: 'double' } },
    indexed: 1,
    rejected: 1,
  })
  expect(await indicesLike('dry*')).toEqual([])
})

test('a replacement guesses anew, keeps what was chosen, and shows the old contents until it is whole', async () => {
  await load('a,b\n1,2\n3,4', { index: 'swap', types: { b: 'keyword' } })
  await client.request({ method: 'PUT', path: '/swap/_alias/live' })
  await expect(load('a,b\n1,2', { index: 'swap', types: { a: 'float' } })).rejects.toThrow('--replace')
  const replace = { index: 'swap', replace: true }
  await expect(load('a,b\nx,5\ny', replace)).rejects.toThrow('left as it was')
  expect(await indicesLike('swap*')).toEqual(['swap'])

  const counts = []
  await load('a,b\nx,5', { ...replace, onProgress: () => counts.push(client.index('swap').count()) })
  expect([...new Set(await Promise.all(counts))]).toEqual([2])
  expect(await sourcesOf('live')).toEqual([{ a: 'x', b: '5' }])
  await load('a,b\n6,7\ny', { ...replace, rejects: join(folder, 'left.csv') })
  expect([await sourcesOf('live'), (await indicesLike('swap*')).length]).toEqual([[{ a: 6, b: '7' }], 1])
})

test('the files of one index share a guess and a swap', async () => {
  await loadAll({ 'one.csv': 'n\n1', 'two.csv': 'n\n2.5' }, { index: 'both', replace: true })
  expect(await sourcesOf('both')).toEqual([{ n: 1 }, { n: 2.5 }])
})

test('only a whole load of the same bytes is skipped', async () => {
  const content = `a\n${`${'x'.repeat(100)}\n`.repeat(800)}`
  const controller = new AbortController()
  const onProgress = ({ stage }) => stage === 'loading' && controller.abort('cut short')
  await expect(loadAll({ 'once.csv': content }, { signal: controller.signal, onProgress })).rejects.toBe('cut short')
  const skipping = { onUnchanged: () => undefined }
  expect(await loadAll({ 'once.csv': content }, skipping)).toMatchObject([{ documents: 800 }])
  expect(await loadAll({ 'once.csv': content }, skipping)).toEqual([])
  expect(await loadAll({ 'once.csv': `${content}y\n` }, skipping)).toMatchObject([{ documents: 801 }])
})

test('a misspelt option is refused, and nothing is written', async () => {
  await expect(load('a\nx', { index: 'misspelt', dryrun: true })).rejects.toThrow('importFile has no option "dryrun"')
  expect(await indicesLike('misspelt*')).toEqual([])
})
