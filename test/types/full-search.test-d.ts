import { expectTypeOf, test } from 'vitest'
import { agg, defineIndex, field, type QueryOf, q, type SearchOf, sort } from '../../src/index.js'
import { client, type products, shop } from './catalogue.js'

test('suggestions have the options of their kind', async () => {
  const songs = client.index(defineIndex('songs', { title: field.text(), start: field.completion() }))
  const { suggest } = await songs.search({
    suggest: { text: 'helo', typo: { term: { field: 'title' } }, rest: { completion: { field: 'start' } } },
  })
  expectTypeOf(suggest.typo[0].options[0].freq).toBeNumber()
  expectTypeOf(suggest.rest[0].options[0]._id).toBeString()
  expectTypeOf(suggest.rest[0].options[0]).not.toHaveProperty('freq')
})

test('script fields are in every hit', async () => {
  const { hits } = await shop.search({ script_fields: { twice: { script: "doc['price'].value * 2" } } })
  expectTypeOf(hits.hits[0].fields.twice).toEqualTypeOf<unknown[] | undefined>()
})

test('fields are typed by the mapping, and by where they are read from', async () => {
  const { hits } = await shop.search({
    fields: ['condition', 'serial', 'maker.name', 'reviews.stars', { field: 'place', format: 'wkt' }],
    docvalue_fields: ['active', { field: 'price', format: '0.0' }],
  })
  expectTypeOf(hits.hits[0].fields).toEqualTypeOf<
    | {
        condition?: ('new' | 'used')[]
        serial?: (number | bigint)[]
        'maker.name'?: string[]
        reviews?: { stars?: number[] }[]
        place?: string[]
        active?: boolean[]
        price?: string[]
      }
    | undefined
  >()
  expectTypeOf((await shop.search({ fields: ['ma*'] })).hits.hits[0].fields?.any).toEqualTypeOf<unknown[] | undefined>()
  expectTypeOf((await shop.search()).hits.hits[0]).not.toHaveProperty('fields')
})

test('inner hits are typed by name, and may be absent if their clause may be', async () => {
  const nested = q.nested('reviews', q.matchAll(), { inner_hits: { name: 'best', _source: 'reviews.stars' } })
  const [sure] = (await shop.search({ query: { bool: { should: [nested] } } })).hits.hits
  expectTypeOf(sure.inner_hits.best.hits.hits[0]._source).toEqualTypeOf<{ stars: number }>()
  expectTypeOf(sure.inner_hits).not.toHaveProperty('reviews')
  const [unsure] = (await shop.search({ query: Math.random() ? nested : q.matchAll() })).hits.hits
  expectTypeOf(unsure.inner_hits).toBeNullable()
  expectTypeOf((await shop.search()).hits.hits[0]).not.toHaveProperty('inner_hits')
  // @ts-expect-error: the server takes a bare name only in a list
  await shop.search({ query: q.nested('reviews', q.matchAll(), { inner_hits: { sort: 'reviews.stars' } }) })
})

test('what is built at run time, or not typed at all, still gives usable hits', async () => {
  const query: QueryOf<typeof products> = {}
  const [hit] = (await shop.search({ query })).hits.hits
  expectTypeOf(hit.inner_hits?.any?.hits.hits[0]._source).toEqualTypeOf<Record<string, unknown> | undefined>()
  const body: SearchOf<typeof products> = {}
  expectTypeOf((await shop.search(body)).hits.hits[0]._source.title).toEqualTypeOf<string | undefined>()
  expectTypeOf((await shop.search({ query: JSON.parse('{}') })).hits.hits[0]._source.title).toBeString()
  expectTypeOf((await shop.search(JSON.parse('{}'))).hits.hits[0]._source.title).toEqualTypeOf<string | undefined>()
})

test('a composite key is typed by its sources', async () => {
  const sources = [
    { state: agg.terms('condition') },
    { on: { terms: { field: 'active', missing_bucket: true } } },
    { day: agg.dateHistogram('added', { calendar_interval: 'day' }) },
  ] as const
  const { aggregations } = await shop.search({ aggs: { pages: agg.composite({ sources }) } })
  const { state, on, day } = aggregations.pages.buckets[0].key
  expectTypeOf([state, on, day] as const).toEqualTypeOf<readonly ['new' | 'used', boolean | null, number]>()
})

test('bulk asks of each item what its action needs', async () => {
  await shop.bulk([{ title: 'a', price: 1 }], { action: 'update', id: (row) => row.title })
  const states = client.index(defineIndex('states', { state: field.keyword<'on' | 'off'>() }))
  await states.bulk([{ key: 1, state: 'on' }], { id: (row) => row.key })
  await shop.bulk(['a'], { action: 'delete', id: (id) => id })
  // @ts-expect-error
  await shop.bulk([{ title: 'a', price: 1 }], { id: (row) => row.title })
  // @ts-expect-error
  await shop.bulk([{ title: 'a', price: 1 }], { action: () => 'index' as const })
})

test('the everyday endpoints have typed bodies and replies, and still take any JSON', async () => {
  const { api } = client
  const loose: Record<string, unknown> = {}
  await api.search({ body: { query: { geo_shape: {} } } })
  await api.indices.updateAliases({ body: loose })
  await api.update({ index: 'a', id: 1, body: '{}' })
  // @ts-expect-error
  await api.indices.create({ index: 'a', body: { mapings: {} } })
  // @ts-expect-error
  await api.indices.updateAliases({ body: { actions: [{ add: { index: 'a', alais: 'b' } }] } })
  expectTypeOf((await api.deleteByQuery({ index: 'a', body: { query: q.matchAll() } })).deleted).toBeNumber()
  expectTypeOf(await api.cat.indices()).toBeString()
  expectTypeOf(await api.cat.indices({ format: 'json' })).toEqualTypeOf<Record<string, string | null>[]>()
})

test('a script sort may look into a nested field', () => {
  shop.search({ sort: { _script: { type: 'number', script: '1', mode: 'max', nested: { path: 'reviews' } } } })
  // @ts-expect-error: maker is a plain object
  shop.search({ sort: { _script: { type: 'number', script: '1', nested: { path: 'maker' } } } })
  // @ts-expect-error
  shop.search({ sort: sort.script('1', { type: 'number', nested: { path: 'maker' } }) })
  // @ts-expect-error
  shop.search({ sort: sort.distance('place', [1, 2], { nested: { path: 'maker' } }) })
})

test('analysis settings are checked', () => {
  defineIndex('a', {}, { settings: { analysis: { analyzer: { own: { tokenizer: 'letter', filter: ['mine'] } } } } })
  // @ts-expect-error: the key is analyzer
  defineIndex('a', {}, { settings: { analysis: { analyzers: {} } } })
  // @ts-expect-error: a filter needs its type
  defineIndex('a', {}, { settings: { analysis: { filter: { short: { max: 3 } } } } })
})
