import { expectTypeOf, test } from 'vitest'
import { agg, dynamicField, type QueryOf, q, type SearchOf, sort } from '../../src/index.js'
import { client, type products, shop } from './catalogue.js'

declare const text: string
declare const maybe: string | undefined
declare const either: 'price' | 'added'

test('right requests compile', async () => {
  await shop.search({
    query: {
      bool: {
        must: { multi_match: { query: text, fields: ['title^2', 'title.raw', 'maker.*'], fuzziness: 'AUTO' } },
        filter: [
          { term: { condition: 'new' } },
          { term: { 'maker.address.city': { value: text, case_insensitive: true } } },
          { terms: { tags: [text], boost: 2 } },
          { range: { added: { gte: 'now-1d', lt: new Date() } } },
          { range: { cost: { lt: 5 } } },
          { nested: { path: 'reviews', query: { range: { 'reviews.stars': { gte: 4 } } }, inner_hits: {} } },
          { geo_distance: { distance: '5km', place: [10, 60] } },
          { exists: { field: 'maker' } },
          { function_score: { functions: [{ gauss: { price: { origin: 0, scale: 5 } } }], random_score: {} } },
          maybe ? { match: { title: maybe } } : { match_all: {} },
        ],
      },
    },
    knn: { field: 'embedding', query_vector: new Float32Array(3), k: 2, filter: { term: { active: true } } },
    sort: ['_score', { price: 'desc' }, { 'title.raw': { order: 'asc', missing: '_last' } }, { _doc: 'asc' }],
    highlight: { fields: { title: {}, 'reviews.*': { number_of_fragments: 0 } } },
    suggest: { text, spelling: { term: { field: 'title' } } },
  })
})

test('names are checked at any depth, and by kind', async () => {
  // @ts-expect-error
  await shop.search({ query: { bool: { should: [{ bool: { must_not: { match: { titel: text } } } }] } } })
  // @ts-expect-error
  await shop.search({ query: { match: { title: text, titel: text } } })
  // @ts-expect-error
  await shop.search({ query: { multi_match: { query: text, fields: ['titel^2'] } } })
  // @ts-expect-error
  await shop.search({ query: { term: { condition: 'broken' } } })
  // @ts-expect-error
  await shop.search({ query: { range: { price: { gte: 'cheap' } } } })
  // @ts-expect-error
  await shop.search({ query: { nested: { path: 'maker', query: { match_all: {} } } } })
  // @ts-expect-error
  await shop.search({ query: { match: { [text]: text } } })
  // @ts-expect-error
  await shop.search({ sort: [{ title: 'asc' }] })
  // @ts-expect-error
  await shop.search({ sort: 'title' })
  // @ts-expect-error
  await shop.search({ highlight: { fields: { price: {} } } })
  // @ts-expect-error
  await shop.search({ _source: ['title', 'prize'] })
  // @ts-expect-error
  await shop.search({ knn: { field: 'price', query_vector: [1] } })
  // @ts-expect-error
  await shop.count({ term: { categroy: text } })
  // @ts-expect-error
  await shop.multiSearch([{ size: 1 }, { query: { term: { categroy: text } } }])
})

test('options are checked', async () => {
  // @ts-expect-error
  await shop.search({ size: 1, form: 10 })
  // @ts-expect-error
  await shop.search({ match: { title: text } })
  // @ts-expect-error
  await shop.search(q.match('title', text))
  // @ts-expect-error
  await shop.search({ query: { match: { title: { query: text, fuzzyness: 1 } } } })
  // @ts-expect-error
  await shop.search({ query: { match: { title: { operator: 'and' } } } })
  // @ts-expect-error
  await shop.search({ query: { multi_match: {} } })
  // @ts-expect-error
  await shop.search({ size: '10' })
  // @ts-expect-error
  await shop.count({ query: { match_al: {} } })
})

test('keys that always fail as a set are refused', async () => {
  // @ts-expect-error
  await shop.search({ query: { match: { title: text, note: text } } })
  // @ts-expect-error
  await shop.search({ query: { match_phrase: { title: text, note: { query: text } } } })
  // @ts-expect-error
  await shop.search({ query: { bool: { filter: [{ term: { category: text, active: true } }] } } })
  // @ts-expect-error
  await shop.search({ query: { terms: { category: [text], tags: [text] } } })
  // @ts-expect-error
  await shop.search({ query: { range: { price: { gt: 1 }, added: { lt: 'now' } } } })
  // @ts-expect-error
  await shop.search({ query: { prefix: { category: text, [dynamicField(text)]: text } } })
  // @ts-expect-error
  await shop.search({ query: { match: { title: text }, exists: { field: 'note' } } })
  // @ts-expect-error
  await shop.search({ aggs: { mean: { avg: {} } } })
  // @ts-expect-error
  await shop.search({ aggs: { mean: agg.avg({ missing: 0 }) } })
  // @ts-expect-error
  await shop.search({ aggs: { kinds: { terms: { size: 3 } } } })
  // @ts-expect-error
  await shop.search({ aggs: { mean: { weighted_avg: { value: { field: 'price' }, weight: {} } } } })
  // @ts-expect-error
  await shop.search({ aggs: { pages: { composite: { sources: [{ kind: { terms: {} } }] } } } })
  // @ts-expect-error
  await shop.search({ aggs: { mean: { avg: { field: 'price' }, aggs: { top: agg.max('price') } } } })
  // @ts-expect-error
  await shop.search({ aggs: { best: { top_hits: {}, aggregations: { top: agg.max('price') } } } })
  // @ts-expect-error
  await shop.search({ aggs: { both: { min: { field: 'price' }, max: { field: 'price' } } } })
  // @ts-expect-error
  await client.index(text).count({ match: { one: text, other: text } })
})

test('sets of keys that may work are let through', async () => {
  const declared: NonNullable<SearchOf<typeof products>['aggs']> = {}
  const byName: Record<string, string> = {}
  await shop.search({
    query: {
      bool: {
        should: [
          maybe ? { match: { title: text } } : { match: { note: text } },
          { match: maybe ? { title: text } : { note: text } },
          { term: { category: maybe, tags: maybe ? undefined : text } },
          { terms: { tags: [text], boost: 2, _name: text } },
          q.range(either, {}),
        ],
      },
    },
    sort: { price: 'asc', added: 'desc' },
    highlight: { fields: { title: {}, note: {} } },
    aggs: {
      scripted: { avg: { script: '1' }, meta: { avg: {}, top_hits: 1, aggs: 2 } },
      chosen: maybe ? agg.avg('price') : { global: {}, aggs: declared },
      match: { range: { field: 'price', ranges: [{ to: 1 }] }, aggs: { avg: agg.avg('price'), max: agg.max('price') } },
      all: { global: {}, aggs: { best: { top_hits: {} } } },
    },
  })
  await client.index(text).search({ query: { match: byName }, post_filter: { term: { [text]: 1 } } })
})

test('the branches of a condition keep their literals, and are checked', async () => {
  const found = await shop.search({
    query: maybe ? { exists: { field: 'note' } } : { term: { condition: 'new' } },
    post_filter: maybe ? { multi_match: { query: text, fields: ['title^2'], type: 'phrase' } } : undefined,
    sort: maybe ? [{ price: 'asc' }] : ['_score'],
    aggs: { edge: maybe ? { min: { field: 'price' } } : { max: { field: 'price' } } },
  })
  expectTypeOf(found.aggregations.edge.value).toEqualTypeOf<number | null>()
  await shop.count(maybe ? { exists: { field: 'note' } } : undefined)
  await shop.multiSearch([maybe ? { sort: 'price' } : { sort: 'added' }])
  shop.scan({ sort: maybe ? { price: 'desc' } : undefined })
  // @ts-expect-error
  await shop.search({ query: maybe ? { exists: { field: 'nose' } } : { match_all: {} } })
  // @ts-expect-error
  await shop.search({ sort: maybe ? [{ price: 'up' }] : ['_score'] })
})

test('dynamicField is the way out', async () => {
  await shop.search({
    query: { bool: { filter: [{ term: { [dynamicField(text)]: text } }, q.match(dynamicField('extra'), text)] } },
    sort: dynamicField(text),
    aggs: { mean: { avg: { field: dynamicField('extra') } } },
  })
})

test('builders are checked where they are used', async () => {
  const query = q.bool({
    must: q.multiMatch(['title^2'], text, { fuzziness: 'AUTO' }),
    should: [q.match('title', text, { operator: 'and' }), q.prefix('category', text), q.fuzzy('title', text)],
    filter: [
      maybe ? q.term('category', maybe) : undefined,
      q.terms('condition', ['new']),
      q.range('price', { lt: 5 }),
      q.nested('reviews', q.matchPhrase('reviews.text', text), { score_mode: 'max' }),
      q.geoDistance('place', { lat: 1, lon: 2 }, '1km'),
      q.constantScore(q.exists('note')),
      q.knn('embedding', [1, 2, 3], { k: 1 }),
    ],
    minimum_should_match: 1,
  })
  await shop.search({ query, sort: [sort.desc(either), sort.score(), sort.distance('place', [1, 2])] })
  const declared: QueryOf<typeof products> = query
  await shop.count(declared)
  // @ts-expect-error
  await shop.search({ query: q.bool({ filter: [undefined, q.term('categroy', text)] }) })
  // @ts-expect-error
  await shop.search({ query: q.term('condition', 'broken') })
  // @ts-expect-error
  await shop.search({ query: q.bool({ filter: [], shuold: [] }) })
  // @ts-expect-error
  await shop.search({ sort: sort.asc('title') })
  // @ts-expect-error
  q.match('title', text, { fuzzyness: 1 })
})

test('what is built at run time keeps its types', async () => {
  const filter: QueryOf<typeof products>[] = []
  filter.push({ term: { category: text } }, q.range('price', { gte: 1 }), q.terms('tags', [text]))
  // @ts-expect-error
  filter.push({ term: { categroy: text } })
  // @ts-expect-error
  filter.push(q.term('categroy', text))
  // @ts-expect-error
  filter.push(q.terms('categroy', [text]))
  const found = await shop.search({
    query: { bool: { filter } },
    post_filter: q.bool({ filter }),
    aggs: { top: { max: { field: 'price' } } },
  })
  expectTypeOf(found.aggregations.top.value).toEqualTypeOf<number | null>()

  const body: SearchOf<typeof products> = {}
  expectTypeOf((await shop.search(body)).hits.total.value).toBeNumber()
  const kept = { aggs: { top: { max: { field: 'price' } } } } satisfies SearchOf<typeof products>
  expectTypeOf((await shop.search(kept)).aggregations.top.value).toEqualTypeOf<number | null>()
})

test('an index known only by name takes any field', async () => {
  const found = await client.index(text).search({
    query: { bool: { must: [{ match: { [text]: text } }, { terms: { any: [1], boost: 2 } }, q.term(text, 1)] } },
    sort: [{ any: 'asc' }, text],
    highlight: { fields: { [text]: {} } },
    aggs: { mean: { avg: { field: text } } },
  })
  expectTypeOf(found.hits.hits[0]._source).toEqualTypeOf<Record<string, unknown>>()
  expectTypeOf(found.aggregations.mean.value).toEqualTypeOf<number | null>()
  // @ts-expect-error
  await client.index(text).search({ qeury: {} })
})
