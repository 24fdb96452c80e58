import { afterAll, expect, test } from 'vitest'
import { callerOf, openEngine } from '../support/api.js'
import { histogram, named, openNotes, SEARCH, scripted, term, times } from './notes.js'

const nest = (depth, wrap, core) => times(depth, () => 0).reduce(wrap, core)
const bools = (count, width) => ({ bool: { should: times(count, () => ({ bool: { should: times(width, term) } })) } })

const engine = await openNotes()
const call = callerOf(engine)
afterAll(() => engine.close())

const REFUSALS = [
  [
    'fields times words',
    SEARCH,
    { query: { multi_match: { query: 'tea '.repeat(5000), fields: ['text', 'note'] } } },
    /too_many_clauses/,
  ],
  [
    'fields times words, leniently',
    SEARCH,
    { query: { multi_match: { query: 'tea '.repeat(5000) } } },
    /too_many_clauses/,
  ],
  [
    'fields times words, across fields',
    SEARCH,
    { query: { multi_match: { query: 'tea '.repeat(5000), type: 'cross_fields' } } },
    /too_many_clauses/,
  ],
  [
    'filters that multiply',
    'POST /_analyze',
    { text: 'a b c', tokenizer: 'standard', filter: times(40, () => 'shingle') },
    /at most 6 shingle/,
  ],
  [
    'synonyms of synonyms',
    'POST /_analyze',
    { text: 'a', tokenizer: 'standard', filter: times(40, () => ({ type: 'synonym', synonyms: ['a, b, c'] })) },
    /at most 6 shingle/,
  ],
  ['an array as a filter', 'POST /_analyze', { text: 'a', filter: [[{}]] }, /not an array/],
  ...['(', '['].map((bracket) => [
    `${bracket} in a Java pattern`,
    'POST /_analyze',
    { text: 'a', tokenizer: { type: 'pattern', pattern: bracket.repeat(5000) } },
    /nests more than 200/,
  ]),
  ['JSON depth', 'PUT /other/_doc/1', { deep: nest(1001, (inner) => [inner], 1) }, /deeper than 1000/],
  ['objects in a body', SEARCH, { stats: times(2_000_001, () => []) }, /more than 2000000 objects/],
  ['query depth', SEARCH, { query: nest(30, (must) => ({ bool: { must } }), term(1)) }, /maximum nested depth/],
  [
    'aggregation depth',
    SEARCH,
    nest(101, (inner) => ({ aggs: { it: { filter: term(1), ...inner } } }), {}),
    /at most 100 levels/,
  ],
  ['brackets in a query string', SEARCH, { query: { query_string: { query: '('.repeat(1e5) } } }, /200/],
  ['brackets in a script', SEARCH, scripted(`${'('.repeat(30_000)}1`), /nest/],
  ['a chain in a script', SEARCH, scripted(`1${'+1'.repeat(30_000)}`), /nest/],
  ['recursion in a script', SEARCH, scripted('int f(int n) { return f(n + 1) + 1 } f(0)'), /stack_overflow_error/],
  ['script size', SEARCH, scripted(' '.repeat(65_536)), /script size/],
  ['turns of a loop', SEARCH, scripted('int n = 0; while (n >= 0) { n = 1 } n'), /maximum number of statements/],
  [
    'script steps',
    SEARCH,
    scripted('int f(int n) { return n == 0 ? 1 : f(n - 1) + f(n - 1) } f(60)'),
    /more time or memory/,
  ],
  [
    'a long loop body',
    SEARCH,
    // A turn is charged for the whole body. To run it too would take many seconds.
    scripted(
      `for (int i = 0; i < 999999; i++) { if (i >= 100) continue; ${times(4000, (place) => `int a${place};`).join('')} } 1`,
    ),
    /more time or memory/,
  ],
  ...['_source', 'fields', 'docvalue_fields', 'stored_fields'].map((option) => [
    `names in ${option}`,
    SEARCH,
    { [option]: times(10_001, (place) => `a${place}*`) },
    /at most 10000 names/,
  ]),
  ['clauses of a bool', SEARCH, { query: bools(1, 8193) }, /too_many_clauses/],
  ['clauses of many bools', SEARCH, { query: bools(100, 100) }, /too_many_clauses/],
  ['words', SEARCH, { query: { match: { text: 'tea '.repeat(8193) } } }, /too_many_clauses/],
  ['terms', SEARCH, { query: { terms: { number: times(65_537, Number) } } }, /max_terms_count/],
  ['fields', 'PUT /other/_doc/1', named(1001, Number), /total fields \[1000\]/],
  ['mapping depth', 'PUT /other/_doc/1', nest(21, (inner) => ({ inner }), 1), /mapping depth \[20\]/],
  ['dots in a name', 'PUT /other/_doc/1', { ['a.'.repeat(50_000).concat('a')]: 1 }, /depth|parts|deep/],
  ['text of a query', SEARCH, { query: { match: { text: 'a '.repeat(2 ** 20) } } }, /at most 2097152 bytes/],
  [
    'dots in a setting',
    'PUT /_cluster/settings',
    { persistent: { [`logger${'.a'.repeat(20_000)}`]: 'x' } },
    /more than 100 parts/,
  ],
  ['an object in search_after', SEARCH, { sort: 'number', search_after: [{}] }, /plain values/],
  ['sort keys', SEARCH, { sort: times(257, () => 'number') }, /at most 256/],
  ['rescorers', SEARCH, { rescore: times(101, () => ({})) }, /at most 100/],
  ['suggestions', SEARCH, { suggest: named(101, () => ({})) }, /at most 100 suggestions/],
  [
    'highlighted text',
    SEARCH,
    {
      query: { match: { many: 'tea' } },
      highlight: { number_of_fragments: 0, pre_tags: ['x'.repeat(1e6)], post_tags: [''], fields: { many: {} } },
    },
    /too large/,
  ],
  ['result window', SEARCH, { from: 9991 }, /max_result_window/],
  ['top hits', SEARCH, { aggs: { it: { top_hits: { size: 101 } } } }, /max_inner_result_window/],
  [
    'rescore window',
    SEARCH,
    { rescore: { window_size: 10_001, query: { rescore_query: term(1) } } },
    /max_rescore_window/,
  ],
  ['buckets', SEARCH, histogram(1e15), /too_many_buckets_exception/],
  [
    'combinations of values',
    SEARCH,
    { aggs: { it: { multi_terms: { terms: times(40, () => ({ field: 'pair' })) } } } },
    /combinations/,
  ],
  ['regexp length', SEARCH, { query: { regexp: { text: 'a'.repeat(1001) } } }, /max_regex_length/],
  ['regexp states', SEARCH, { query: { regexp: { 'code.keyword': '.*1.{30}' } } }, /too_complex_to_determinize/],
  [
    'repeat signs',
    SEARCH,
    { aggs: { it: { terms: { field: 'code.keyword', include: `1${'+'.repeat(5000)}` } } } },
    /repeat signs/,
  ],
  ['wildcard length', SEARCH, { query: { wildcard: { text: '?'.repeat(65_537) } } }, /at most 65536/],
  ['n-gram widths', 'POST /_analyze', { text: 'a', tokenizer: { type: 'ngram', max_gram: 1e9 } }, /max_ngram_diff/],
  ['analyzed tokens', 'POST /_analyze', { text: 'a '.repeat(10_001) }, /max_token_count/],
  ['analyzed text', 'POST /_analyze', { text: 'a '.repeat(600_000) }, /at most 1048576 bytes/],
  ['searches of an msearch', 'POST /notes/_msearch', times(100_002, () => ({})), /at most 50000 searches/],
  ['documents of an mget', 'POST /notes/_mget', { ids: times(500_001, Number) }, /at most 500000 documents/],
  ['keep-alive', `${SEARCH}?scroll=2d`, {}, /Keep alive/],
]

test.each(REFUSALS)('too much is refused: %s', async (_, line, body, expected) => {
  const reply = await call(line, body)
  expect([reply.status, JSON.stringify(reply.body.error)]).toEqual([400, expect.stringMatching(expected)])
})

test('the deepest document that is allowed can be shown in a filtered reply', async () => {
  await call('PUT /deep', { mappings: { enabled: false } })
  const document = nest(1000, (inner) => ({ inner }), 1)
  await call('PUT /deep/_doc/1?refresh', document)
  const { body } = await call('GET /deep/_search?filter_path=hits.hits._source')
  expect(JSON.stringify(body)).toBe(JSON.stringify({ hits: { hits: [{ _source: document }] } }))
})

test.each([
  ['query depth', { query: nest(29, (must) => ({ bool: { must } }), term(1)) }],
  ['aggregation depth', nest(100, (inner) => ({ aggs: { it: { filter: term(1), ...inner } } }), {})],
  ['clauses', { query: bools(64, 128) }],
  ['terms', { query: { terms: { number: times(65_536, Number) } } }],
  ['result window', { size: 10_000 }],
  ['buckets', histogram(65_535)],
  ['the size of terms', { aggs: { it: { terms: { field: 'number', size: 2 ** 31 - 1 } } } }],
])('the most that is allowed works: %s', async (_, body) => {
  expect((await call(SEARCH, body)).status).toBe(200)
})

test('search.max_buckets can be lowered, raised and reset', async () => {
  const { call } = await openEngine()
  await call('PUT /notes/_doc/1?refresh', { number: 1 })
  for (const [limit, max, status] of [
    [10, 9, 200],
    [10, 10, 400],
    [70_000, 66_000, 200],
    [null, 66_000, 400],
  ]) {
    await call('PUT /_cluster/settings', { persistent: { 'search.max_buckets': limit } })
    expect((await call(SEARCH, histogram(max))).status, `${max} under ${limit}`).toBe(status)
  }
})

test.each([
  ['scroll', `${SEARCH}?scroll=1m&size=1`, (last) => ['DELETE /_search/scroll', { scroll_id: last._scroll_id }]],
  ['point in time', 'POST /notes/_pit?keep_alive=1m', (last) => ['DELETE /_pit', { id: last.id }]],
])('the 501st open %s gets 429, until one is closed', async (_, open, closing) => {
  const { call } = await openEngine()
  await call('PUT /notes/_doc/1?refresh', {})
  const opened = await Promise.all(times(500, () => call(open)))
  expect(opened.filter(({ status }) => status !== 200)).toEqual([])
  expect((await call(open)).status).toBe(429)
  await call(...closing(opened[0].body))
  expect((await call(open)).status).toBe(200)
})
