import { expect } from 'vitest'

// Calls that every client's program makes, in this order, once it has loaded the books.

export interface Call {
  /** As Python spells it. */
  method: string
  parameters: Record<string, unknown>
  /** What the client must hand back, among the rest. */
  reply: unknown
}

const index = 'books'
const call = (method: string, parameters: Call['parameters'], reply: unknown): Call => ({ method, parameters, reply })
const search = (body: object, reply: object) => call('search', { index, body }, reply)
const aggregate = (aggs: object, aggregations: object) => search({ size: 0, aggs }, { aggregations })
const hits = (...list: object[]) => ({ hits: { hits: list } })
const acknowledged = { acknowledged: true }
const price = { field: 'price' }
const tales = { term: { kind: 'tale' } }
const reviews = { path: 'reviews', query: { match: { 'reviews.text': 'crisp' } } }

const BUCKETS = [
  aggregate(
    {
      pages: { composite: { sources: [{ kind: { terms: { field: 'kind' } } }, { price: { terms: price } }], size: 1 } },
      pairs: { multi_terms: { terms: [{ field: 'kind' }, price], size: 1 } },
      prices: { terms: { ...price, size: 1 } },
      halves: { terms: { script: "doc['price'].value / 8.0", value_type: 'double', size: 1 } },
      unknown: { terms: { field: 'nowhere' } },
    },
    {
      pages: { after_key: { kind: 'food', price: 30 }, buckets: [{ doc_count: 1 }] },
      pairs: { buckets: [{ key: ['food', 30], key_as_string: 'food|30' }] },
      prices: { buckets: [{ key: 12 }], sum_other_doc_count: 2 },
      halves: { buckets: [{ key: 1.5 }] },
      unknown: { buckets: [] },
    },
  ),
  aggregate(
    {
      reviews: { nested: { path: 'reviews' }, aggs: { books: { reverse_nested: {} } } },
      near: { geo_distance: { field: 'shop', origin: '52,4', unit: 'km', ranges: [{ to: 200 }] } },
      early: { date_range: { field: 'at', ranges: [{ key: 'january', to: '2024-02-01' }], keyed: true } },
      tales: { filter: tales },
      kinds: { filters: { filters: { tales }, other_bucket_key: 'rest' } },
      unsold: { missing: { field: 'shop' } },
    },
    {
      reviews: { doc_count: 2, books: { doc_count: 1 } },
      near: { buckets: [{ doc_count: 1 }] },
      early: { buckets: { january: { doc_count: 1 } } },
      tales: { doc_count: 2 },
      kinds: { buckets: { tales: { doc_count: 2 }, rest: { doc_count: 1 } } },
      unsold: { doc_count: 2 },
    },
  ),
]

const METRICS = aggregate(
  {
    dearest: { top_hits: { size: 1, sort: [{ price: 'desc' }] } },
    spread: { extended_stats: price },
    none: { extended_stats: { field: 'nowhere' } },
    weighted: { weighted_avg: { value: price, weight: { script: '2' } } },
    median: { percentiles: { ...price, percents: [50], keyed: false } },
    quartiles: { percentiles: price },
    area: { geo_bounds: { field: 'shop' } },
    first: { min: { field: 'at' } },
    last: { max: { field: 'nowhere' } },
    priced: { value_count: price },
  },
  {
    dearest: hits({ _id: '3', sort: [30] }),
    spread: { sum_of_squares: 1444, std_deviation_bounds: { upper: expect.any(Number) } },
    none: { count: 0 },
    weighted: { value: expect.closeTo(62 / 3) },
    median: { values: [{ key: 50, value: 20 }] },
    quartiles: { values: { '50.0': expect.toBeOneOf([20, '20', '20.000000']) } },
    area: { bounds: { top_left: { lat: expect.closeTo(52.37) } } },
    first: { value_as_string: '2024-01-05T00:00:00.000Z' },
    priced: { value: 3 },
  },
)

const PIPELINES = aggregate(
  {
    months: {
      date_histogram: { field: 'at', calendar_interval: 'month' },
      aggs: {
        total: { sum: price },
        running: { cumulative_sum: { buckets_path: 'total' } },
        change: { derivative: { buckets_path: 'total', unit: 'day' } },
        doubled: { bucket_script: { buckets_path: { total: 'total' }, script: 'params.total * 2' } },
        kept: { bucket_selector: { buckets_path: { total: 'total' }, script: 'params.total > 0' } },
        sorted: { bucket_sort: { sort: [{ total: 'desc' }] } },
      },
    },
    ...Object.fromEntries(
      ['avg', 'sum', 'min', 'max'].map((type) => [type, { [`${type}_bucket`]: { buckets_path: 'months>total' } }]),
    ),
  },
  {
    months: { buckets: [{ running: { value: 62 }, change: { value: 38 }, doubled: { value: 100 } }, { doc_count: 1 }] },
    avg: { value: 31 },
    sum: { value: 62 },
    min: { value: 12 },
    max: { value: 50, keys: ['2024-02-01T00:00:00.000Z'] },
  },
)

const SEARCHES = [
  search(
    {
      suggest: {
        spelling: { text: 'quik', term: { field: 'title' } },
        hints: { prefix: 'br', completion: { field: 'hint' } },
      },
    },
    {
      suggest: {
        spelling: [{ options: [{ text: 'quick' }] }],
        hints: [{ options: [{ text: 'Bread', _id: '3' }] }],
      },
    },
  ),
  search(
    { query: { nested: { ...reviews, inner_hits: { highlight: { fields: { 'reviews.text': {} } } } } } },
    hits({
      inner_hits: {
        reviews: hits({
          _nested: { field: 'reviews', offset: 1 },
          highlight: { 'reviews.text': ['<em>crisp</em> crust'] },
        }),
      },
    }),
  ),
  search({ knn: { field: 'taste', query_vector: [1, 0], k: 1, num_candidates: 5 } }, hits({ _id: '3', _score: 1 })),
  search(
    {
      query: tales,
      collapse: { field: 'kind', inner_hits: { name: 'rest', from: 1, sort: ['price'] } },
      sort: ['price'],
    },
    hits({ _id: '1', fields: { kind: ['tale'] }, inner_hits: { rest: hits({ _id: '2' }) } }),
  ),
  search(
    {
      query: { match: { title: { query: 'bread', _name: 'named' } } },
      fields: ['at'],
      script_fields: { twice: { script: "doc['price'].value * 2" } },
      explain: true,
      version: true,
      seq_no_primary_term: true,
    },
    hits({
      fields: { twice: [60] },
      matched_queries: ['named'],
      _version: 1,
      _explanation: { value: expect.any(Number) },
    }),
  ),
  call('count', { index, body: { query: tales } }, { count: 2 }),
  call('explain', { index, id: '1', body: { query: tales } }, { matched: true }),
  call('mget', { index, body: { ids: ['1', '9'] } }, { docs: [{ found: true }, { found: false }] }),
  call('field_caps', { index, fields: 'price' }, { fields: { price: { integer: { aggregatable: true } } } }),
]

const INDICES = [
  call('indices.validate_query', { index, body: { query: tales } }, { valid: true }),
  call('indices.analyze', { body: { analyzer: 'english', text: 'Foxes' } }, { tokens: [{ token: 'fox' }] }),
  call(
    'indices.get_mapping',
    { index },
    { books: { mappings: { properties: { taste: { dims: 2 }, hint: { type: 'completion' } } } } },
  ),
  call(
    'indices.get_field_mapping',
    { index, fields: 'kind' },
    { books: { mappings: { kind: { full_name: 'kind' } } } },
  ),
  call('indices.get_settings', { index }, { books: { settings: { index: { number_of_shards: '1' } } } }),
  call('indices.get_alias', { index }, { books: { aliases: { shelf: {} } } }),
  call('indices.get_index_template', {}, { index_templates: [{ name: 'books' }] }),
  call('indices.flush', { index }, { _shards: { failed: 0 } }),
  call('indices.forcemerge', { index }, { _shards: { failed: 0 } }),
]

const CLUSTER = [
  call('cluster.state', {}, { metadata: { indices: { books: { state: 'open' } } } }),
  call('cluster.stats', {}, { indices: { count: 1 }, nodes: { count: { total: 1 } } }),
  call('nodes.stats', {}, { _nodes: { successful: 1 } }),
  call('cluster.put_settings', { body: { persistent: { 'action.auto_create_index': 'books*' } } }, acknowledged),
  call('cluster.get_settings', {}, { persistent: { action: { auto_create_index: 'books*' } } }),
  call('cluster.allocation_explain', { body: { index, shard: 0, primary: true } }, { current_state: 'started' }),
  call('cat.count', { format: 'json' }, [{ count: '3' }]),
  call('cat.aliases', { format: 'json' }, [{ alias: 'shelf' }]),
  call('cat.health', { format: 'json' }, [{ status: 'green' }]),
  call('cat.nodes', { format: 'json' }, [{ master: '*' }]),
  call('cat.shards', { format: 'json' }, [{ index, state: 'STARTED' }]),
  call('cat.templates', { format: 'json' }, [{ name: 'books' }]),
]

const JOBS = [
  call('reindex', { body: { source: { index }, dest: { index: 'books-copy' } } }, { created: 3 }),
  call('update_by_query', { index, body: { query: tales, script: { source: 'ctx._source.price++' } } }, { updated: 2 }),
  call('delete_by_query', { index, body: { query: { term: { kind: 'food' } } } }, { deleted: 1 }),
  call('indices.close', { index }, acknowledged),
  call('indices.open', { index }, acknowledged),
]

export const CALLS = [...BUCKETS, METRICS, PIPELINES, ...SEARCHES, ...INDICES, ...CLUSTER, ...JOBS]

/** OpenSearch's client does not have these. */
export const ELASTIC_CALLS = [
  call('license.get', {}, { license: { status: 'active' } }),
  call('indices.get_data_stream', {}, { data_streams: [] }),
]
