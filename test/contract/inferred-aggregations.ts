import { test } from 'vitest'
import { agg, field, q } from '../../src/index.js'
import { type Backend, freshIndex, freshPosts, freshShop } from './backend.js'
import { expectInferred, near, onlyHit, someNumber, someString } from './inferred.js'

const complete = { doc_count_error_upper_bound: 0, sum_other_doc_count: 0 }

function spreads<const Whole, const Sample>(whole: Whole, sample: Sample, bound: Whole) {
  return {
    ...{ variance: whole, variance_population: whole, variance_sampling: sample },
    ...{ std_deviation: whole, std_deviation_population: whole, std_deviation_sampling: sample },
    std_deviation_bounds: {
      ...{ upper: bound, upper_population: bound, upper_sampling: sample },
      ...{ lower: bound, lower_population: bound, lower_sampling: sample },
    },
  }
}

/** Aggregations give what their inferred types say, on every server. */
export function inferredAggregations(backend: Backend) {
  test('metrics of no value, and of one', async () => {
    const events = await freshIndex(backend, { size: field.float(), at: field.date(), place: field.geoPoint() })
    await events.put('a', { size: 2, at: new Date(1000), place: { lat: 1, lon: 2 } }, { refresh: true })
    const aggs = {
      spread: agg.extendedStats('size'),
      middle: agg.percentiles('size', { percents: [50] }),
      listed: agg.percentiles('size', { percents: [50], keyed: false }),
      weighed: agg.weightedAvg('size', { field: 'size', missing: 1 }),
    }
    expectInferred((await events.search({ query: q.matchNone(), aggs })).aggregations, {
      spread: { count: 0, min: null, max: null, avg: null, sum: 0, sum_of_squares: null, ...spreads(null, null, null) },
      middle: { values: { '50.0': null } },
      listed: { values: [{ key: 50, value: null }] },
      weighed: { value: null },
    })
    expectInferred((await events.search({ aggs })).aggregations, {
      spread: { count: 1, min: 2, max: 2, avg: 2, sum: 2, sum_of_squares: 4, ...spreads(0, 'NaN', 2) },
      middle: { values: { '50.0': 2 } },
      listed: { values: [{ key: 50, value: 2 }] },
      weighed: { value: 2 },
    })

    const when = '1970-01-01T00:00:01.000Z'
    const dated = await events.search({
      aggs: {
        all: { stats: { field: 'at' }, meta: { label: 'When' } },
        middle: agg.percentiles('at', { percents: [50] }),
        rings: agg.geoDistance('place', { origin: [2, 1], ranges: [{ to: 100 }] }),
      },
    })
    expectInferred(dated.aggregations, {
      all: {
        ...{ count: 1, min: 1000, max: 1000, avg: 1000, sum: 1000 },
        ...{ min_as_string: when, max_as_string: when, avg_as_string: when, sum_as_string: when },
        meta: { label: 'When' },
      },
      middle: { values: { '50.0': 1000, '50.0_as_string': when } },
      rings: { buckets: [{ key: '*-100.0', from: 0, to: 100, doc_count: 1 }] },
    })
  })

  test('composite, filters and the pipelines', async () => {
    const shop = await freshShop(backend)
    const { aggregations } = await shop.search({
      aggs: {
        pages: agg.composite({ size: 1, sources: [{ tag: agg.terms('tags') }] }),
        split: agg.filters(
          { cheap: q.range('price', { lt: 21 }) },
          { other_bucket_key: 'rest' },
          { top: agg.max('price') },
        ),
        steps: agg.histogram('price', { interval: 1000 }, { sum: agg.sum('price'), run: agg.cumulativeSum('sum') }),
        mean: agg.avgBucket('steps>sum'),
        total: agg.sumBucket('steps>sum'),
        least: agg.minBucket('steps>sum'),
        most: agg.maxBucket('steps>sum'),
      },
    })
    expectInferred(aggregations, {
      pages: { after_key: { tag: 'fast' }, buckets: [{ key: { tag: 'fast' }, doc_count: 1 }] },
      split: { buckets: { cheap: { doc_count: 1, top: { value: 20 } }, rest: { doc_count: 3, top: { value: 1500 } } } },
      steps: {
        buckets: [
          { key: 0, doc_count: 3, sum: { value: 945 }, run: { value: 945 } },
          { key: 1000, doc_count: 1, sum: { value: 1500 }, run: { value: 2445 } },
        ],
      },
      mean: { value: 1222.5 },
      total: { value: 2445 },
      least: { value: 945, keys: ['0.0'] },
      most: { value: 1500, keys: ['1000.0'] },
    })
  })

  test('top hits are nested objects under nested, and documents again under reverse_nested', async () => {
    const posts = await freshPosts(backend)
    const back = agg.reverseNested({}, { post: agg.topHits({ _source: ['title'] }) })
    const { aggregations } = await posts.search({
      query: q.ids(['a']),
      aggs: { votes: agg.nested('votes', { vote: agg.topHits({ _source: ['votes.serial'] }), back }) },
    })
    expectInferred(aggregations.votes, {
      doc_count: 1,
      vote: { hits: onlyHit({ _nested: { field: 'votes', offset: 0 }, _source: { serial: 1n } }) },
      back: { doc_count: 1, post: { hits: onlyHit({ _source: { title: 'First' } }) } },
    })
  })
}

/** Needs `geo_bounds`, which OpenSearch keeps in a module. */
export function inferredGeoBounds(backend: Backend) {
  test('geo_bounds has no box without a point', async () => {
    const sites = await freshIndex(backend, { place: field.geoPoint() })
    const aggs = { box: agg.geoBounds('place') }
    expectInferred((await sites.search({ aggs })).aggregations.box, {})
    await sites.put('a', { place: { lat: 1, lon: 2 } }, { refresh: true })
    const corner = { lat: near(1), lon: near(2) }
    expectInferred((await sites.search({ aggs })).aggregations.box, {
      bounds: { top_left: corner, bottom_right: corner },
    })
  })
}

/** Needs Painless, `multi_terms` and the pipelines that Elasticsearch keeps in a module. */
export function inferredModuleAggregations(backend: Backend) {
  test('multi_terms, scripts as a source, and the pipelines that change buckets', async () => {
    const shop = await freshShop(backend)
    const buckets_path = { count: '_count' }
    const { aggregations } = await shop.search({
      aggs: {
        pairs: agg.multiTerms(['category', 'price'], { size: 1, order: { _key: 'asc' } }),
        twice: agg.max({ script: "doc['price'].value * 2" }),
        steps: agg.histogram('price', { interval: 1000 }, { change: agg.derivative('_count') }),
        kinds: agg.terms(
          { script: "doc['category'].value.toUpperCase()" },
          {},
          {
            half: agg.bucketScript({ buckets_path, script: 'params.count / 2' }),
            few: agg.bucketSelector({ buckets_path, script: 'params.count == 1' }),
            first: agg.bucketSort({ sort: ['_key'], size: 1 }),
          },
        ),
      },
    })
    expectInferred(aggregations, {
      pairs: {
        doc_count_error_upper_bound: someNumber,
        sum_other_doc_count: 3,
        buckets: [{ key: ['bags', 25], key_as_string: someString, doc_count: 1 }],
      },
      twice: { value: 3000 },
      steps: {
        buckets: [
          { key: 0, doc_count: 3, change: undefined },
          { key: 1000, doc_count: 1, change: { value: -2 } },
        ],
      },
      kinds: { ...complete, buckets: [{ key: 'BAGS', doc_count: 1, half: { value: 0.5 } }] },
    })
  })
}
