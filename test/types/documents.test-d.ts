import { expectTypeOf, test } from 'vitest'
import { type DocumentOf, defineIndex, field, type InputOf } from '../../src/index.js'
import { client, type products, shop } from './catalogue.js'

declare const input: InputOf<typeof products>

test('a document has the types of its mapping', () => {
  expectTypeOf<DocumentOf<typeof products>>().toEqualTypeOf<{
    title: string
    category: string
    condition: 'new' | 'used'
    tags: string[]
    price: number
    serial?: bigint
    added: string
    active: boolean
    note?: string | null
    place?: { lat: number; lon: number }
    embedding?: number[]
    maker: { name: string; address: { city: string; zip: string } }
    reviews: { stars: number; text: string }[]
  }>()
})

test('writes take the wider forms, and refuse the wrong ones', async () => {
  await shop.put('a', { ...input, added: new Date(), embedding: new Float32Array(3), serial: 7 })
  await shop.update('a', { maker: { address: { city: 'Oslo' } } })
  await shop.modify('a', (product) => ({ ...product, price: product.price + 1 }))
  // @ts-expect-error
  await shop.put('a', { ...input, condition: 'broken' })
  // @ts-expect-error
  await shop.put('a', { title: 'no other fields' })
  // @ts-expect-error
  await shop.update('a', { prize: 1 })
  // @ts-expect-error
  await shop.update('a', { reviews: [{ stars: 5 }] })
  // @ts-expect-error
  await shop.bulk([{ ...input, price: 'cheap' }])
  // @ts-expect-error
  await shop.bulkIndexer().add({ action: 'update', document: { price: 1 } })
})

test('get may find nothing', async () => {
  expectTypeOf((await shop.get('a'))?._source.price).toEqualTypeOf<number | undefined>()
})

test("bulk's callbacks get the source's own type", async () => {
  await shop.bulk([{ ...input, sku: 7 }], {
    id: (row) => row.sku,
    onFailure: ({ document }) => expectTypeOf(document.sku).toBeNumber(),
  })
  await shop.bulk([{ ...input, condition: 'new' }])
})

test('a hit may lack a vector that every document has', async () => {
  const points = client.index(defineIndex('points', { at: field.denseVector({ dims: 2 }) }))
  expectTypeOf((await points.search()).hits.hits[0]._source).toEqualTypeOf<{ at?: number[] }>()
  expectTypeOf((await points.get('a'))?._source).toEqualTypeOf<{ at: number[] } | undefined>()
})

test('options of fields are checked', () => {
  // @ts-expect-error
  field.text({ analyser: 'english' })
  // @ts-expect-error
  field.denseVector({})
  // @ts-expect-error
  defineIndex('uncalled', { title: field.text })
  const sized = defineIndex('sized', {
    size: field
      .keyword({ fields: { words: field.text() } })
      .as<'S' | 'M'>()
      .array(),
  })
  expectTypeOf<DocumentOf<typeof sized>>().toEqualTypeOf<{ size: ('S' | 'M')[] }>()
})

test('the low-level api checks parameters and knows everyday replies', async () => {
  expectTypeOf((await client.api.cluster.health({ level: 'indices' })).status).toEqualTypeOf<
    'green' | 'yellow' | 'red'
  >()
  expectTypeOf(await client.api.indices.exists({ index: 'a' })).toBeBoolean()
  expectTypeOf((await client.api.count({}, { raw: true })).status).toBeNumber()
  expectTypeOf((await client.api.search({ index: 'a', body: {} })).hits.total.value).toBeNumber()
  // @ts-expect-error
  await client.api.cluster.health({ level: 'everything' })
  // @ts-expect-error
  await client.api.get({ index: 'a' })
  // @ts-expect-error
  await client.api.indices.delete()
})
