// The parts of a sync that need no database. test/live/sync has the rest.
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test, vi } from 'vitest'
import { connect, sync } from '../../src/index.js'
import { mayChangeRows } from '../../src/sync/mysql/statements.js'
import { planOf } from '../../src/sync/plan.js'
import { parseArray } from '../../src/sync/postgres/column-types.js'
import { loadDrivers } from '../../src/sync/source/drivers.js'
import { idOf, partsOf } from '../../src/sync/source/row-ids.js'
import { decimal, json } from '../../src/sync/source/values.js'
import { Checkpoint, CheckpointTakenError } from '../../src/sync/target/checkpoint.js'
import { DocumentWriter } from '../../src/sync/target/document-writer.js'
import { TargetIndex } from '../../src/sync/target/target-index.js'
import { VersionClock } from '../../src/sync/target/version-clock.js'
import { Random } from '../support/random.js'

const URL = 'postgres://app@localhost/shop'

describe('options', () => {
  test.each([
    'postgres://app:se/cret@localhost/shop',
    'postgres://app:se#cret@localhost/shop',
    'mysql://app:5432?cret@localhost/shop',
    'mysql://app:secret%@localhost/shop',
    'mysql://app:secret@localhost',
    'mongodb://app:secret/shop',
    'app:secret@localhost/shop',
    'oracle://app:secret@localhost/shop',
  ])('%s is refused without being quoted', (url) => {
    expect(() => planOf(url, { table: 'products' })).toThrow(/URL/)
    expect(() => planOf(url, { table: 'products' })).not.toThrow(/cret/)
  })

  test.each([
    [undefined, 'sync takes its options as an object'],
    [{}, 'Name the table'],
    [{ table: 'a', colums: ['b'] }, 'no option "colums"'],
    [{ table: 'a', columns: 'b' }, 'a list of names'],
    [{ table: 'a', tables: ['b'] }, 'no option "table"'],
    [{ tables: ['one.a', 'two.a'] }, 'Two tables would go to the index "a"'],
    [{ table: 'a', index: 'Big' }, 'cannot be the name of an index'],
    [{ table: 'a', index: 'b*' }, 'cannot be the name of an index'],
    [{ table: 'a', related: { b: { table: 'b', foriegnKey: 'a' } } }, 'related.b has no option "foriegnKey"'],
    [{ table: 'a', related: { b: { table: 'b', foreignKey: 'a', localKey: 'b' } } }, 'not both'],
  ])('%j is refused', async (options, message) => {
    await expect(sync(undefined, URL, options)).rejects.toThrow(message)
  })

  test("an index takes its table's name", () => {
    const nameFor = (url: string, table: string) => planOf(url, { table }).indices[0].name
    expect(nameFor(URL, 'sales.Order Lines')).toBe('order-lines')
    expect(nameFor('mongodb://a:1,b:2/shop', 'logs.app')).toBe('logs.app')
  })

  test('a missing driver gives the command that installs it', async () => {
    const missing = Promise.reject(Object.assign(new Error('Cannot find package'), { code: 'ERR_MODULE_NOT_FOUND' }))
    await expect(loadDrivers('MongoDB', 'mongodb', missing)).rejects.toThrow('\n  npm install mongodb')
  })
})

describe('values', () => {
  test('a composite id gives back its parts', () => {
    const random = new Random(1)
    for (let round = 0; round < 500; round++) {
      const parts = random.list(3, () =>
        random.list(random.below(4), () => random.pick([':', '%', '3A', '25', 'é'])).join(''),
      )
      expect(partsOf(idOf(parts), 3)).toEqual(parts)
    }
  })

  test.each([
    ['19.90', 19.9],
    ['0.500000000000000000000', 0.5],
    ['1.5E+30', 1.5e30],
    ['9007199254740993', '9007199254740993'],
    ['0.1000000000000000055', '0.1000000000000000055'],
    ['1E-400', '1E-400'],
  ])('the decimal %s is %j', (text, expected) => {
    expect(decimal(text)).toBe(expected)
  })

  test('JSON keeps every digit', () => {
    expect(json('[9007199254740993, 1e400, 1.50, 123456789012345678901234, "0.12345678901234567890"]')).toEqual([
      9007199254740993n,
      '1e400',
      1.5,
      '123456789012345678901234',
      '0.12345678901234567890',
    ])
  })

  test("PostgreSQL's arrays are read", () => {
    expect(parseArray('[0:1][1:2]={{a,NULL},{"NULL","{\\"\\\\,"}}', String)).toEqual([
      ['a', null],
      ['NULL', '{"\\,'],
    ])
    expect(parseArray('{}', String)).toEqual([])
  })
})

test.each([
  ['TRUNCATE products', true],
  ['/* from a tool */ truncate table `Products`', true],
  ['/*!40000 ALTER TABLE shop.products DROP PARTITION p0 */', true],
  ['RENAME TABLE fresh TO products', true],
  ['DROP DATABASE shop', true],
  ['SET STATEMENT lock_wait_timeout = 1 FOR TRUNCATE products', true],
  ['TRUNCATE other.products', false],
  ['TRUNCATE products_old', false],
  ["ALTER TABLE other COMMENT 'products'", false],
  ['CREATE TABLE reviews (product int REFERENCES shop.products (id))', false],
  ['CREATE INDEX by_name ON products (name)', false],
  ['ANALYZE TABLE products', false],
])('whether %s may change rows of shop.products: %s', (statement, expected) => {
  expect(mayChangeRows(statement, 'shop', { schema: 'shop', ownName: 'products' })).toBe(expected)
})

describe('the target', () => {
  test('a write that arrives late undoes neither a newer one nor a delete', async () => {
    const client = await connect('memory:')
    const clock = new VersionClock()
    const [ahead, late] = [new VersionClock(), clock].map(
      (own) => new DocumentWriter(client, 'notes', own, () => undefined, undefined),
    )
    const future = Date.now() + 60_000
    await ahead.write('kept', '{"text":"new"}', future)
    await ahead.write('gone', undefined, future)
    expect(await ahead.flush()).toBe(true)

    for (const id of ['kept', 'gone']) await late.write(id, '{"text":"old"}', clock.next())
    expect(await late.flush()).toBe(false)
    expect(await late.followUp()).toEqual(['kept', 'gone'])
    expect(clock.next()).toBeGreaterThan(future)
    expect((await client.index('notes').get('kept'))?._source).toEqual({ text: 'new' })
    expect(await client.index('notes').exists('gone')).toBe(false)
    await client.close()
  })

  test('a flush does not vouch for a write that was turned down, and followed up while it waited', async () => {
    let release = () => {}
    const held = new Promise((resolve) => {
      release = resolve
    })
    const holdSlow = async (request, next) => {
      if (Buffer.from(request.body ?? '').includes('slow')) await held
      return next(request)
    }
    const client = await connect('memory:', { interceptors: [holdSlow] })
    await client.index('notes').put('taken', {}, { version: 9, version_type: 'external' })
    const writer = new DocumentWriter(client, 'notes', new VersionClock(), () => undefined, undefined)
    await writer.write('slow', '{}', 1)
    const earlier = writer.flush()
    await sleep(5)
    await writer.write('taken', '{}', 1)
    const flushed = writer.flush()
    await vi.waitFor(async () => expect(await writer.followUp()).toEqual(['taken']))
    release()
    await earlier
    expect(await flushed).toBe(false)
    expect(await writer.flush()).toBe(true)
    await client.close()
  })

  test('of two that save one checkpoint, the second is told', async () => {
    const client = await connect('memory:')
    const [first, second] = [await Checkpoint.find(client, ['notes']), await Checkpoint.find(client, ['notes'])]
    await first.save({ format: 1, indices: [] })
    await expect(second.save({ format: 1, indices: [] })).rejects.toThrow(CheckpointTakenError)
    await client.close()
  })

  test('a field is added inside an object that the user has made nested', async () => {
    const client = await connect('memory:')
    await client.api.indices.create({
      index: 'books',
      body: { mappings: { properties: { reviews: { type: 'nested' } } } },
    })
    const added = { stars: { type: 'integer' } }
    await (await TargetIndex.find(client, 'books'))?.extend({ reviews: { properties: added } }, expect.unreachable)
    const { books } = await client.api.indices.getMapping({ index: 'books' })
    expect(books.mappings.properties).toEqual({ reviews: { type: 'nested', properties: added } })
    await client.close()
  })

  test('fields past the limit of an index are stored, and cost no row', async () => {
    const client = await connect('memory:')
    const index = await TargetIndex.create(client, 'wide', 'wide', {})
    await index.adopt('wide', false)
    await client.api.indices.putSettings({ index: 'wide', body: { 'index.mapping.total_fields.limit': 2 } })
    const notices: string[] = []
    await index.extend(Object.fromEntries([...'abcd'].map((name) => [name, { type: 'long' }])), (notice) =>
      notices.push(notice),
    )
    await client.index('wide').put('1', { a: 1, d: 1 }, { refresh: true })
    expect(notices).toEqual([expect.stringContaining('"c" of "wide" cannot be made searchable, nor can any further')])
    expect(await client.index('wide').count({ term: { a: 1 } })).toBe(1)
    await client.close()
  })
})
