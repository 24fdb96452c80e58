import { expectTypeOf, test } from 'vitest'
import { agg, q, type ResponseError } from '../../src/index.js'
import { shop } from './catalogue.js'

test('hits have what was asked for', async () => {
  const plain = await shop.search()
  expectTypeOf(plain.hits.total.value).toBeNumber()
  expectTypeOf(plain.hits.hits[0]._score).toBeNumber()
  expectTypeOf(plain).not.toHaveProperty('aggregations')
  const { hits } = await shop.search({ sort: 'price', highlight: { fields: { title: {} } }, seq_no_primary_term: true })
  expectTypeOf(hits.hits[0].highlight).toEqualTypeOf<{ title?: string[] } | undefined>()
  expectTypeOf(hits.hits[0]._seq_no).toBeNumber()
  await shop.search({ sort: 'price', search_after: hits.hits[0].sort })
  expectTypeOf((await shop.search({ track_total_hits: false })).hits.total).toBeUndefined()
})

test('_source is narrowed by its filter', async () => {
  const listed = await shop.search({ _source: ['title', 'maker.address.city', 'reviews.stars'] })
  expectTypeOf(listed.hits.hits[0]._source).toEqualTypeOf<{
    title: string
    maker: { address: { city: string } }
    reviews: { stars: number }[]
  }>()
  const both = await shop.search({ _source: { includes: ['maker'], excludes: 'maker.address' } })
  expectTypeOf(both.hits.hits[0]._source).toEqualTypeOf<{ maker: { name: string } }>()
  expectTypeOf((await shop.search({ _source: false })).hits.hits[0]._source).toBeUndefined()
  expectTypeOf((await shop.search({ _source: 'ti*' })).hits.hits[0]._source.title).toEqualTypeOf<string | undefined>()
  for await (const hit of shop.scan({ _source: 'price' })) expectTypeOf(hit._source).toEqualTypeOf<{ price: number }>()
})

test('aggregations are inferred by name, kind and nesting', async () => {
  const { aggregations } = await shop.search({
    aggs: {
      states: {
        terms: { field: 'condition' },
        aggs: {
          months: {
            date_histogram: { field: 'added', calendar_interval: 'month' },
            aggs: { total: { sum: { field: 'price' } }, change: { derivative: { buckets_path: 'total' } } },
          },
          best: { top_hits: { size: 1, _source: ['title'] } },
        },
      },
      bands: { range: { field: 'price', keyed: true, ranges: [{ to: 5 }] } },
      split: { filters: { filters: { cheap: { range: { price: { lt: 5 } } } }, other_bucket_key: 'rest' } },
      everything: { global: {}, aggs: { spread: { stats: { field: 'price' } } } },
      pages: { composite: { sources: [{ kind: { terms: { field: 'category' } } }] } },
    },
  })
  const [state] = aggregations.states.buckets
  expectTypeOf(state.key).toEqualTypeOf<'new' | 'used'>()
  expectTypeOf(state.months.buckets[0].key_as_string).toBeString()
  expectTypeOf(state.months.buckets[0].total.value).toBeNumber()
  expectTypeOf(state.months.buckets[0].change?.value).toEqualTypeOf<number | null | undefined>()
  expectTypeOf(state.best.hits.hits[0]._source).toEqualTypeOf<{ title: string }>()
  expectTypeOf(aggregations.bands.buckets['*-5.0'].doc_count).toBeNumber()
  expectTypeOf<keyof typeof aggregations.split.buckets>().toEqualTypeOf<'cheap' | 'rest'>()
  expectTypeOf(aggregations.everything.spread.min).toEqualTypeOf<number | null>()
  expectTypeOf<keyof (typeof aggregations.pages.buckets)[0]['key']>().toEqualTypeOf<'kind'>()
  expectTypeOf(aggregations).not.toHaveProperty('other')
})

test('so are those from builders', async () => {
  const { aggregations } = await shop.search({
    aggs: {
      kinds: agg.terms('category', { size: 3 }, { mean: agg.avg('price'), n: agg.cardinality('tags') }),
      plain: agg.terms('price'),
      bare: agg.terms('category', {}, { top: agg.topHits({ size: 1 }) }),
      steps: agg.histogram('price', { interval: 5 }, { sum: agg.sum('price'), run: agg.cumulativeSum('sum') }),
      fresh: agg.filter(q.term('condition', 'new'), {
        stars: agg.nested('reviews', { top: agg.max('reviews.stars') }),
      }),
    },
  })
  expectTypeOf(aggregations.kinds.buckets[0].mean.value).toEqualTypeOf<number | null>()
  expectTypeOf(aggregations.plain.buckets[0].key).toBeNumber()
  expectTypeOf(aggregations.steps.buckets[0].run.value).toBeNumber()
  expectTypeOf(aggregations.fresh.stars.top.value).toEqualTypeOf<number | null>()
})

test('wrong aggregations do not compile', async () => {
  // @ts-expect-error
  await shop.search({ aggs: { mean: { avg: { field: 'category' } } } })
  // @ts-expect-error
  await shop.search({ aggs: { a: { terms: { field: 'category' }, aggs: { b: { terms: { field: 'title' } } } } } })
  // @ts-expect-error
  await shop.search({ aggs: { a: { terms: { field: 'category', sise: 3 } } } })
  // @ts-expect-error
  await shop.search({ aggs: { a: { average: { field: 'price' } } } })
  // @ts-expect-error
  await shop.search({ aggs: { a: agg.terms('category', { size: 1 }, { b: agg.avg('tags') }) } })
  // @ts-expect-error
  await shop.search({ aggs: { a: agg.terms('category', { size: 1, sise: 3 }) } })
})

test('a multi-search gives one result or error for each', async () => {
  const [titles, totals] = await shop.multiSearch([{ _source: ['title'] }, { aggs: { sum: agg.sum('price') } }])
  if (titles.error) expectTypeOf(titles.error).toEqualTypeOf<ResponseError>()
  else expectTypeOf(titles.hits.hits[0]._source).toEqualTypeOf<{ title: string }>()
  if (!totals.error) expectTypeOf(totals.aggregations.sum.value).toBeNumber()
})
