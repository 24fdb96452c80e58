import { expect, test } from 'vitest'
import { importer } from './importer.js'

const { client, load } = await importer()
const column = (cells: string[], name = 'value') => `key;${name}\n${cells.map((cell) => `x;${cell}`).join('\n')}`

test.each<[string[], string, unknown]>([
  [['1', '9223372036854775807'], 'long', 2n ** 63n - 1n],
  [['1', '2.50'], 'double', 2.5],
  [['1', '007'], 'keyword', '007'],
  [['1', '+4712345678'], 'keyword', '+4712345678'],
  [['1', '9223372036854775808'], 'keyword', '9223372036854775808'],
  [['0.5', '9007199254740993'], 'keyword', '9007199254740993'],
  [['0.5', '0.123456789012345678901'], 'keyword', '0.123456789012345678901'],
  [['912 345 678', '913 000 111'], 'keyword', '913 000 111'],
  [['1', '12E3'], 'text', '12E3'],
  [['192.168.100.200'], 'text', '192.168.100.200'],
  [['1,5', '1.234'], 'double', 1234],
  [['1.5', '1.234'], 'double', 1.234],
  [['1,234,567', '1,234'], 'long', 1234],
  [["1'234.50", '12,34,567.5'], 'double', 1234567.5],
  [['1,5 €', '−1\u202f234,5 €'], 'double', -1234.5],
  [['$1.5', '($2.50)'], 'double', -2.5],
  [['１２', '3-'], 'long', -3],
  [['$1', '€2'], 'text', '€2'],
  [['1.5', '2,5'], 'text', '2,5'],
  [['1', 'n/a'], 'long', 'n/a'],
  [['1', 'NULL'], 'long', undefined],
  [['NO', 'NA'], 'text', 'NA'],
  [['WAHR', 'FALSE'], 'boolean', false],
  [['2024-02-29', '2024-03-05T14:30:00+01:00'], 'date', '2024-03-05T14:30:00+01:00'],
  [['2024-03-05 14:30:00.25+00'], 'date', '2024-03-05T14:30:00.25+00:00'],
  [['25/03/2024', '01/02/2024'], 'date', '2024-02-01'],
  [['3/25/24', '1/2/24 12:05 AM'], 'date', '2024-01-02T00:05:00'],
  [['01.02.2024'], 'date', '2024-02-01'],
  [['2024/3/5', '2024年3月6日'], 'date', '2024-03-06'],
  [['5-Mar-24', 'March 6th, 2024', '7. März 2024'], 'date', '2024-03-07'],
  [['25/03/2024', '03/25/2024'], 'text', '03/25/2024'],
  [['2024-02-29', '2023-02-29'], 'text', '2023-02-29'],
])('a column of %j is mapped as %s', async (cells, type, last) => {
  const { types, sources, rejected } = await load(column(cells))
  expect([types.value, sources.at(-1)?.value, rejected]).toEqual([type, last, 0])
})

test.each([
  ['zip', '90210'],
  ['orderId', '9007199254740993'],
  ['version', '1.10'],
])('a column named %s is an identifier', async (name, value) => {
  expect((await load(column([value], name))).sources[0][name]).toBe(value)
})

test.each([
  ['01/02/2024', '--date-order', { dateOrder: 'mdy' }, '2024-01-02'],
  ['01/02/2024', '--date-order', { types: { value: 'keyword' } }, '01/02/2024'],
  ['1.234', '--decimal', { decimal: ',' }, 1234],
  ['1,234', '--decimal', { decimal: ',' }, 1.234],
])('%s is refused with the name of %s, and settled by %j', async (cell, flag, options, value) => {
  await expect(load(column([cell]), { index: 'unclear' })).rejects.toThrow(new RegExp(`line 2: .*"${cell}".*${flag}`))
  expect(await client.api.indices.exists({ index: 'unclear' })).toBe(false)
  expect((await load(column([cell]), options)).sources[0].value).toBe(value)
})

test('other columns settle what one leaves open', async () => {
  const { sources } = await load('a;b;c;d\n1.234;0,5;01/02/2024;12/31/2024')
  expect(sources).toEqual([{ a: 1234, b: 0.5, c: '2024-01-02', d: '2024-12-31' }])
})

test('a value far down the file widens the type, and a note says where', async () => {
  const { types, indexed, notes } = await load(`pad,a,b\n${`${'x'.repeat(100)},1,1\n`.repeat(800)}x,1.5,many\n`)
  expect([types, indexed]).toEqual([{ pad: 'text', a: 'double', b: 'text' }, 801])
  expect(notes).toEqual([expect.stringContaining('"many" on line 802')])
})

test.each([
  ['a,b\nx\u00a0y,1', 'no-break'],
  ['{"a":" x "}', 'outer spaces'],
  ['{"a":"1.5"}', 'is in quotes'],
  ['a,b\n"1,234",1', '--decimal comma'],
  ['a,b\n5 kg,1', 'is not a number'],
])('%j gets a note of %s', async (content, cause) => {
  expect((await load(content)).notes).toEqual([expect.stringContaining(cause)])
})

test('serial dates are pointed out, and read when the type is given', async () => {
  expect((await load(column(['45376'], 'created'))).notes).toEqual([expect.stringContaining('--type created=date')])
  expect((await load(column(['45376']), { types: { value: 'date' } })).sources[0].value).toBe('2024-03-25')
})

test.each([
  'city;Latitude;Longitude\nBerlin;52,52;13,405\nRome;41,9;12,5\nNowhere;;',
  'city,location.lat,location.lon\nBerlin,52.52,13.405\nRome,41.9,12.5',
  '{"city":"Berlin","lat":52.52,"lng":13.405}\n{"city":"Rome","lat":41.9,"lng":12.5}',
  '{"city":"Berlin","location":{"lat":52.52,"lon":13.405}}\n{"city":"Rome","location":{"lat":41.9,"lon":12.5}}',
])('%j can be searched by distance, and faceted', async (content) => {
  const { index, sources } = await load(content)
  expect(sources[0].location).toEqual({ lat: 52.52, lon: 13.405 })
  const { aggregations } = await client.index(index).search({
    query: { geo_distance: { distance: '50km', location: { lat: 52.5, lon: 13.4 } } },
    aggs: { cities: { terms: { field: 'city.keyword' } } },
  })
  expect(aggregations.cities.buckets).toEqual([{ key: 'Berlin', doc_count: 1 }])
})

test.each(['a,b\n1.0,1\n1.5,2', '\n{"a":1.0,"b":1}\n{"a":1.5,"b":2}'])(
  'a given type never rounds %j',
  async (content) => {
    const mapping = { properties: { a: { type: 'integer' }, b: { type: 'long' } } }
    expect(await load(content, { mapping, types: { b: 'float' } })).toMatchObject({
      types: { a: 'integer', b: 'float' },
      sources: [{ a: 1 }],
      rejections: [{ line: 3, field: 'a', reason: '"1.5" is not a value of type integer' }],
    })
  },
)

test("a template's types come before the guess", async () => {
  const template = { mappings: { properties: { code: { type: 'keyword' } } } }
  await client.request({ method: 'PUT', path: '/_index_template/kept', body: { index_patterns: ['kept'], template } })
  expect((await load('code,count\n1,2', { index: 'kept' })).sources).toEqual([{ code: '1', count: 2 }])
})

test('serial numbers under a name that suits a date get a note, and others do not', async () => {
  const { notes } = await load('published,salary\n32580,41000\n37651,52000\n')
  expect(notes).toEqual([expect.stringContaining('--type published=date')])
})
