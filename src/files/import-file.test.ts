import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { scratchFolder } from '../../test/support/command.js'
import { connect } from '../client/connect.js'
import { type ImportOptions, importFile, type Rejection } from './import-file.js'
import { SourceFile } from './source-file.js'

const folder = scratchFolder()

async function importer() {
  const client = await connect('memory:')
  onTestFinished(() => client.close())
  return async (name: string, content: string | Buffer, options: Partial<ImportOptions> = {}) => {
    const rejections: Rejection[] = []
    const notes: string[] = []
    writeFileSync(join(folder, name), content)
    const result = await importFile(client, await SourceFile.open(join(folder, name)), {
      onRejected: (rejection) => rejections.push(rejection),
      onNote: (note) => notes.push(note),
      onProgress: () => undefined,
      ...options,
    })
    const { hits } = await client.index(result.index).search({ sort: '_doc' })
    const { properties = {} } = (await client.api.indices.getMapping({ index: result.index }))[result.index].mappings
    const types = Object.fromEntries(Object.entries(properties).map(([field, { type }]) => [field, type]))
    return {
      ...result,
      rejections,
      notes,
      types,
      ids: hits.hits.map((hit) => hit._id),
      sources: hits.hits.map((hit) => hit._source),
    }
  }
}

const load: Awaited<ReturnType<typeof importer>> = async (...given) => (await importer())(...given)

test.each<[string[], string, unknown]>([
  [['1', '9223372036854775807'], 'long', 2n ** 63n - 1n],
  [['1', '2.50'], 'double', 2.5],
  [['1', '007'], 'keyword', '007'],
  [['1', '+4712345678'], 'keyword', '+4712345678'],
  [['1', '9223372036854775808'], 'keyword', '9223372036854775808'],
  [['0.5', '9007199254740993'], 'keyword', '9007199254740993'],
  [['0.5', '0.123456789012345678901'], 'keyword', '0.123456789012345678901'],
  [['1', '12E3'], 'text', '12E3'],
  [['true', 'FALSE'], 'boolean', false],
  [['2024-02-29', '2024-03-05T14:30:00+01:00'], 'date', '2024-03-05T14:30:00+01:00'],
  [['2024-02-29', '2023-02-29'], 'text', '2023-02-29'],
])('a column of %j is mapped as %s', async (cells, type, last) => {
  const { types, sources } = await load('guess.csv', `value\n${cells.join('\n')}`)
  expect([types.value, sources.at(-1)?.value]).toEqual([type, last])
})

test('a value far down the file widens the type', async () => {
  const { types, indexed } = await load('late.csv', `padding,value\n${`${'x'.repeat(100)},1\n`.repeat(1500)}x,1.5\n`)
  expect([types.value, indexed]).toEqual(['double', 1501])
})

test.each([
  'name,note\nCafé,"a, ""b"""\n',
  '\ufeffname,note\r\nCafé,"a, ""b"""\r\n\r\n,\r\n',
  'name;note\rCafé;a, "b"',
  'name\tnote\t\n Café \t"a, ""b"""\t\n',
  Buffer.from('\ufeffname|note\nCafé|a, "b"\n', 'utf16le'),
])('%j is read as the clean file is', async (content) => {
  expect(await load('My Cafés.csv', content)).toMatchObject({
    index: 'my-cafés',
    sources: [{ name: 'Café', note: 'a, "b"' }],
  })
})

test.each<[string | Buffer, RegExp]>([
  [Buffer.from('name\nplain\nCafé\n', 'latin1'), /line 3: this is not valid UTF-8/],
  [Buffer.from('name\nx\n', 'utf16le'), /UTF-16 with no mark/],
  [Buffer.from('1f8b0800', 'hex'), /gzipped/],
  ['Sales report\na;b\n1;2\n', /line 2: .*title stands above the header/],
  ['a,,c\n1,2,3\n', /line 1: column 2 has no name/],
  ['a,a\n1,2\n', /two columns are named "a"/],
  ['x,1.5\ny,2.5\n', /"1.5" looks like a value/],
  ['a,b\n1,2\n3,"4\n5,6\n', /line 3: a quote/],
  ['a,b\n1,2\n3,"4\n5,"six"\n7,8\n', /line 3: a quote/],
  ['[{"a":1}]', /JSON array/],
  ['a,b\n', /no records/],
  ['', /empty/],
])('%j is refused with its cause', async (content, message) => {
  await expect(load('odd.csv', content)).rejects.toThrow(message)
})

test.each([
  ['a;b\n1,5;x\n', '1,5'],
  ['a;b\n1.234;x\n', '1.234'],
  ['a,b\n01/02/2024,x\n', '01/02/2024'],
  ['\n{"a":"1.5"}', '1.5'],
  ['a,b\nn/a,x\n1,y\n', 'n/a'],
])('%j keeps what is ambiguous as text, and says so', async (content, value) => {
  const { sources, notes } = await load('local.csv', content)
  expect(sources[0].a).toBe(value)
  expect(notes).toEqual([expect.stringContaining(`"${value}" on line 2`)])
})

test('a row of totals is pointed out, and a value may start with a quote and span lines', async () => {
  const { notes, sources } = await load('totals.csv', 'a,b\r\n"""Hi,""\r\nshe said",1\r\nTotal,1\r\n')
  expect(sources[0].a).toBe('"Hi,"\r\nshe said')
  expect(notes).toEqual([expect.stringContaining('line 4 looks like a total')])
})

test('rejections give line, field and reason, and the rest is loaded', async () => {
  const loadNext = await importer()
  await loadNext('first.csv', 'sku,stock\na,1\n', { index: 'shop', id: 'sku' })
  const result = await loadNext('second.csv', 'sku,stock\r\n"b\r\nb",2\r\nc,several\r\n\r\n,4\r\nd\r\na,5\r\n', {
    index: 'shop',
    id: 'sku',
  })
  expect(result).toMatchObject({ indexed: 2, replaced: 1, rejected: 3, documents: 2 })
  expect(result.rejections).toEqual([
    { line: 4, field: 'stock', reason: '"several" is not a value of type long' },
    { line: 6, field: 'sku', reason: 'it has no id' },
    { line: 7, reason: 'the header names 2 columns, but this row has 1' },
  ])
})

test('NDJSON keeps its ids and integers, and a bad line fails alone', async () => {
  const lines = [
    '{"_id":"a","big":9007199254740993,"at":{"x":1}}',
    '{"big":',
    '{"_id":"b","at":{"x":2.5}}',
    '{"at":"here"}',
    '7',
  ]
  const { ids, sources, rejections } = await load('lines.ndjson', lines.join('\r\n'))
  expect([ids, sources[0]]).toEqual([['a', 'b'], { big: 9007199254740993n, at: { x: 1 } }])
  expect(rejections.toSorted((one, other) => one.line - other.line)).toMatchObject([
    { line: 2 },
    { line: 4, field: 'at' },
    { line: 5 },
  ])
})

test('a file loaded again is not doubled, and identical rows are all kept', async () => {
  const loadNext = await importer()
  expect((await loadNext('twice.csv', 'a\nx\nx\ny\n')).documents).toBe(3)
  expect((await loadNext('twice.csv', 'a\nnew\nx\nx\ny\n')).documents).toBe(4)
})

test('only a whole load of the same bytes is skipped', async () => {
  const loadNext = await importer()
  const content = `a\n${`${'x'.repeat(100)}\n`.repeat(1500)}`
  const controller = new AbortController()
  const onProgress = (stage: string) => stage === 'loading' && controller.abort('cut short')
  await expect(loadNext('once.csv', content, { signal: controller.signal, onProgress })).rejects.toBe('cut short')
  expect(await loadNext('once.csv', content, { skipUnchanged: true })).toMatchObject({
    skipped: false,
    documents: 1500,
  })
  expect(await loadNext('once.csv', content, { skipUnchanged: true })).toMatchObject({ skipped: true })
  expect(await loadNext('once.csv', `${content}y\n`, { skipUnchanged: true })).toMatchObject({
    skipped: false,
    documents: 1501,
  })
})
