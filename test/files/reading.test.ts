import { gzipSync } from 'node:zlib'
import { utils, write } from '@e965/xlsx'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { importer } from './importer.js'

const { load } = await importer()

const CLEAN = 'name,price,note\nCafé,1234.5,"a, ""b"""\nTea,2,c\n'
const ROWS = CLEAN.slice(CLEAN.indexOf('\n') + 1)
const DOCUMENTS = [
  { name: 'Café', price: 1234.5, note: 'a, "b"' },
  { name: 'Tea', price: 2, note: 'c' },
]

describe('CSV', () => {
  test.each(
    Object.entries({
      'a byte-order mark, CR LF and empty rows': `\ufeff${CLEAN.replaceAll('\n', '\r\n,,\r\n\r\n')}`,
      'semicolons, CR and a decimal comma': 'name;price;note\rCafé;1.234,5;a, "b"\rTea;2;c',
      'tabs, spaces and a trailing separator': 'name \tprice\tnote\t\n Café \t1 234.5\t"a, ""b"""\t\nTea\t2\tc\n',
      'UTF-16 and bars': Buffer.from('\ufeffname|price|note\nCafé|1234.5|a, "b"\nTea|2|c\n', 'utf16le'),
      'UTF-16 with no mark': iconv.encode(CLEAN, 'utf-16be'),
      gzip: gzipSync(CLEAN),
      'separate accents': CLEAN.normalize('NFD'),
      "MySQL's escapes": CLEAN.replace('""b""', '\\"b\\"'),
      "Excel's hint": 'sep=^\nname^price^note\nCafé^1234.5^a, "b"\nTea^2^c\n',
      'a title': `Sales, 2024\n\n${CLEAN}`,
      'a padded title and details': `Sales,,\nExported:,2024-01-01,\n${CLEAN}`,
      'details as wide as the table': `Report,Sales,Final\n\n${CLEAN}`,
      'comments and a fence': `\`\`\`csv\n# Source: shop\n${CLEAN}\`\`\`\n`,
      'group names above the header': `Item,Details,\n${CLEAN}`,
      'a row of units': `name,price,note\n,EUR,\n${ROWS}`,
      'a row of totals': `${CLEAN}Total,1236.5,\n`,
      'a repeated header': CLEAN.replace('Tea', 'name,price,note\nTea'),
    }),
  )('with %s gives the clean documents', async (_, content) => {
    expect(await load(content)).toMatchObject({ sources: DOCUMENTS, rejected: 0 })
  })

  test.each([
    ['windows-1252', ['Café', 'It’s 5 €', 'Søren Müller']],
    ['windows-1252', ['é']],
    ['gbk', ['张三', '北京']],
    ['gbk', ['男']],
    ['big5', ['台北市', '無線滑鼠']],
    ['shift_jis', ['東京', 'ワイヤレスマウス']],
    ['euc-kr', ['서울특별시', '무선 마우스']],
    ['windows-1251', ['Москва', 'Иван Петров']],
    ['windows-1250', ['Łódź', 'Książka']],
    ['windows-1250', ['Příliš', 'Děčín']],
    ['windows-1254', ['İstanbul', 'Yağmur Işık']],
    ['macintosh', ['Café', 'Müller']],
  ])('in %s is recognised from %j', async (encoding, names) => {
    const { sources, notes } = await load(
      iconv.encode(`id,name\n${names.map((name) => `1,${name}`).join('\n')}`, encoding),
    )
    expect([sources.map(({ name }) => name), notes]).toEqual([names, [expect.stringContaining('--encoding')]])
  })

  test('whose only accent is far down is still decoded, and a stray byte in UTF-8 costs one record', async () => {
    const late = Buffer.from(`id,name\n${`1,${'x'.repeat(100_000)}\n`.repeat(4)}2,Café\n`, 'latin1')
    expect((await load(late, { id: 'id' })).sources.find(({ id }) => id === 2)?.name).toBe('Café')
    const mixed = await load(Buffer.concat([Buffer.from('name\nCrème brûlée\n'), Buffer.from('Café\n', 'latin1')]))
    expect(mixed).toMatchObject({ indexed: 1, rejections: [{ line: 3, reason: expect.stringMatching(/not utf-8/) }] })
  })

  test.each([
    [',a,a,a_2\n0,x,y,z', { column_1: 0, a: 'x', a_3: 'y', a_2: 'z' }],
    ['No.,Avg. price,a,a.1,_index\n1,2,3,4,5', { No: 1, 'Avg price': 2, a: 3, a_1: 4, index: 5 }],
    ['size.w,name,size.h\n1,x,2', { size: { w: 1, h: 2 }, name: 'x' }],
    [',0,1\n0,5,6', { column_1: 0, 0: 5, 1: 6 }],
    ['country,2020,2021\nChad,1,2', { country: 'Chad', 2020: 1, 2021: 2 }],
    ['name\n"Smith, John"\n', { name: 'Smith, John' }],
    ['name\nSmith, John\nDoe, Jane', { name: 'Smith, John' }],
    ['a,b\n"27" TV,"C:\\"', { a: '"27" TV', b: 'C:\\' }],
    ['a,b\r\n"""Hi,""\r\nshe said",\\N', { a: '"Hi,"\r\nshe said' }],
    ['\ufeff_id,f,tags\r\nx,\'=1+1,"[""a""]"\r\n', { f: '=1+1', tags: ['a'] }],
  ])('%j gives %j', async (content, document) => {
    expect((await load(content)).sources[0]).toEqual(document)
  })

  test('with no header is refused, until an option says so', async () => {
    await expect(load('x,1.5\ny,2.5\n')).rejects.toThrow(/line 1: "1.5" looks like a value.*--header 0/)
    expect((await load('x,1.5\ny,2.5\n', { header: 0 })).sources[0]).toEqual({ column_1: 'x', column_2: 1.5 })
  })

  test('loses only its own row to an open quote', async () => {
    const { sources, rejections } = await load('a,b\n1,x\n2,"y\n3,z\n4,"w"\n5,"v\n6,u\n')
    expect([sources.map(({ a }) => a), rejections.map(({ line }) => line)]).toEqual([
      [1, 3, 4, 6],
      [3, 6],
    ])
  })
})

describe('JSON', () => {
  const lines = DOCUMENTS.map((document) => JSON.stringify(document))

  test.each(
    Object.entries({
      'lines, with a comment and commas': `// export\r\n${lines.join(',\r\n \r\n')}`,
      'an array': JSON.stringify(DOCUMENTS),
      'an indented array in UTF-16': Buffer.from(`\ufeff${JSON.stringify(DOCUMENTS, null, 2)}`, 'utf16le'),
      'indented objects': DOCUMENTS.map((document) => JSON.stringify(document, null, 2)).join('\n'),
      "an API's reply": JSON.stringify({ total: 2, data: DOCUMENTS, next: null }),
    }),
  )('as %s gives the clean documents', async (_, content) => {
    expect(await load(content)).toMatchObject({ sources: DOCUMENTS, rejected: 0 })
  })

  test.each(
    Object.entries({
      elasticdump: (line, id) => `{"_index":"old","_id":"${id}","_score":1,"_source":${line}}`,
      'a bulk request': (line, id) => `{"index":{"_id":${id}}}\n${line}`,
      mongoexport: (line, id) => `${line.slice(0, -1)},"_id":{"$oid":"${id}"}}`,
    }),
  )('from %s keeps its ids', async (_, wrap) => {
    const { sources, ids } = await load(lines.map(wrap).join('\n'))
    expect([sources, ids]).toEqual([DOCUMENTS, ['0', '1']])
  })

  test('keeps wide integers, and a bad record fails alone', async () => {
    const records = ['{"n":9007199254740993,"at":{"x":1}}', '{"n":NaN}', '{"n":2,"at":"here"}', '7']
    for (const content of [records.join('\n'), `[${records.join(',\n')}]`]) {
      expect(await load(content, { id: 'n' })).toMatchObject({
        ids: ['9007199254740993'],
        sources: [{ n: 9007199254740993n }],
        rejections: [{ line: 2, field: 'n' }, { line: 3, field: 'at' }, { line: 4 }],
      })
    }
  })

  test('from an index goes back whole, even where no type fits', async () => {
    const { sources } = await load('{"_id":"1","a":{"b":1},"c":"2024-03-05"}\n{"_id":"2","a":"text","c":""}')
    expect(sources).toEqual([
      { a: { b: 1 }, c: '2024-03-05' },
      { a: 'text', c: '' },
    ])
  })

  test('has its dates respelt, unless it came out of an index', async () => {
    const record = '"a":[{"on":"25/03/2024"}],"b":"25/03/2024 x"}'
    expect((await load(`{${record}`)).sources).toEqual([{ a: [{ on: '2024-03-25' }], b: '25/03/2024 x' }])
    expect((await load(`{"_id":"1",${record}`)).sources).toEqual([JSON.parse(`{${record}`)])
  })
})

describe('a workbook', () => {
  function workbook(sheets, date1904 = false) {
    const book = utils.book_new()
    for (const [name, rows] of Object.entries(sheets)) utils.book_append_sheet(book, utils.aoa_to_sheet(rows), name)
    book.Workbook = { WBProps: { date1904 } }
    return write(book, { type: 'buffer' })
  }
  const shown = (value, format) => ({ t: 'n', v: value, z: format })

  test('is read from its first table, below a title', async () => {
    const data = [
      ['Report'],
      [],
      [null, 'name', 'price', 'note'],
      ...DOCUMENTS.map((row) => [null, ...Object.values(row)]),
    ]
    const content = workbook({
      Notes: [['Read me'], ['first']],
      Data: data,
      More: [
        ['a', 'b'],
        ['x', 'y'],
      ],
    })
    const { sources, notes } = await load(content)
    expect([sources, notes[0]]).toEqual([DOCUMENTS, expect.stringContaining('--sheet')])
    expect((await load(content, { sheet: 'more' })).sources).toEqual([{ a: 'x', b: 'y' }])
    await expect(load(content, { sheet: 'Less' })).rejects.toThrow('It has: Notes, Data, More.')
  })

  test.each([false, true])('gives cells as they are meant (1904: %s)', async (date1904) => {
    const day = date1904 ? 43_914 : 45_376
    const cells = [
      shown(day, 'm/d/yy'),
      shown(day + 0.5, 'd.m.yyyy h:mm'),
      shown(0.75, 'h:mm'),
      shown(501, '00000'),
      1.234,
    ]
    expect((await load(workbook({ Data: [[...'abcde'], cells] }, date1904))).sources).toEqual([
      { a: '2024-03-25', b: '2024-03-25T12:00:00', c: '18:00', d: '00501', e: 1.234 },
    ])
  })
})

test.each([
  ['', /it is empty/],
  ['a,b\n', /no records/],
  ['[{"a":1},\n{"a":', /line 2: .*never closed/],
  ['[{"a":1}', /never closed/],
  [`{"items":[{"a":"${'x'.repeat(400_000)}"}]}\n{"items":[]}`, /--format ndjson/],
  [gzipSync(CLEAN).subarray(0, 30), /gzip data is cut short/],
  [Buffer.from('504b0304ffff', 'hex'), /damaged workbook/],
  ['%PDF-1.7', /a PDF/],
  ['<?xml version="1.0"?>', /XML/],
])('unreadable file %# is refused with its cause', async (content, message) => {
  await expect(load(content)).rejects.toThrow(message)
})
