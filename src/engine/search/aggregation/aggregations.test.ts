import { expect, test } from 'vitest'
import { openEngine } from '../../../../test/support/api.js'
import { bruteForceAggregations } from '../../../../test/support/brute-force-aggregations.js'
import { Random, seeds } from '../../../../test/support/random.js'

const KEYWORDS = ['kind', 'tags', 'brand']
const NUMBERS = ['price', 'sizes', 'stock']
const PROPERTIES = {
  ...Object.fromEntries(KEYWORDS.map((name) => [name, { type: 'keyword' }])),
  price: { type: 'double' },
  sizes: { type: 'integer' },
  stock: { type: 'long' },
  added: { type: 'date' },
}

/** Each batch has a shape of its own, so that segments differ in how their columns lie. Quarters keep sums exact. */
function drawDocuments(random: Random, count: number) {
  const [sparse, several] = [random.pick([0, 0.3, 1]), random.pick([1, 4])]
  const some = (draw) => (random.chance(sparse) ? undefined : random.list(random.between(1, several), draw))
  return random.list(count, () => ({
    kind: random.pick(['a', 'b', 'c']),
    tags: some(() => `tag${random.below(8)}`),
    brand: random.chance(0.9) ? `brand${random.below(1 + random.below(300))}` : undefined,
    price: random.between(-40, 200) / 4,
    sizes: some(() => random.between(-5, 20)),
    stock: random.chance(sparse) ? undefined : random.below(50),
    added: random.list(random.between(1, several), () => Date.UTC(2023, 11, 1) + random.below(100 * 24) * 3_600_000),
  }))
}

function drawQuery(random: Random) {
  return random.pick([
    { match_all: {} },
    { term: { kind: 'a' } },
    { term: { tags: `tag${random.below(9)}` } },
    { range: { [random.pick(NUMBERS)]: { gte: random.below(40) } } },
  ])
}

function drawAggregation(random: Random, depth: number) {
  const from = (fields: string[]) => {
    const field = random.pick(fields)
    return {
      field,
      missing: random.chance(0.3) ? (KEYWORDS.includes(field) ? random.pick(['tag3', 'none']) : 7) : undefined,
    }
  }
  const anyField = [...KEYWORDS, ...NUMBERS]
  if (depth === 3 || random.chance(depth * 0.3)) {
    const type = random.pick(['avg', 'sum', 'min', 'max', 'stats', 'value_count', 'cardinality'])
    return { [type]: from(type === 'value_count' || type === 'cardinality' ? anyField : NUMBERS) }
  }
  const order = { [random.pick(['_count', '_key'])]: random.pick(['asc', 'desc']) }
  const start = random.between(-5, 10)
  const ranges = [0, 1, 2].map((step) => ({
    key: `r${step}`,
    from: start + step * 3,
    to: start + random.between(5, 25),
  }))
  const unit = depth === 0 ? random.pick(['day', 'month']) : 'month'
  const terms = from(anyField)
  const definition = random.pick([
    {
      terms: {
        ...terms,
        order,
        size: random.between(1, 6),
        exclude: KEYWORDS.includes(terms.field) ? ['tag1', 'brand0'] : [3],
      },
    },
    { terms: { ...terms, order, size: random.between(1, 6) } },
    {
      histogram: {
        ...from(NUMBERS),
        interval: random.pick([7.5, 20]),
        offset: random.below(3),
        min_doc_count: random.below(3),
      },
    },
    {
      date_histogram: {
        field: 'added',
        calendar_interval: unit,
        time_zone: random.pick(['+00:00', '-07:00']),
        min_doc_count: random.below(2),
      },
    },
    { range: { ...from(NUMBERS), ranges } },
    { filter: drawQuery(random) },
    { filters: { filters: [drawQuery(random), drawQuery(random)], other_bucket: true } },
    depth === 0 ? { global: {} } : { missing: from(anyField) },
  ])
  return {
    ...definition,
    aggs: Object.fromEntries(
      random.list(random.below(3), (place) => [`inner${place}`, drawAggregation(random, depth + 1)]),
    ),
  }
}

test.each(seeds(6))(
  'aggregations agree with brute force over segments, deletes and indices (seed %i)',
  async (seed) => {
    const random = new Random(seed)
    const { call } = await openEngine()
    const indices = seed % 2 === 0 ? ['one', 'two'] : ['one']
    const live = new Map<string, object>()
    for (const index of indices) await call(`PUT /${index}`, { mappings: { properties: PROPERTIES } })
    for (let batch = 0; batch < 5; batch++) {
      const index = random.pick(indices)
      const lines = drawDocuments(random, batch === 0 && seed <= 2 ? 5000 : 150).flatMap((document) => {
        const _id = `${index}-${random.below(seed <= 2 ? 20_000 : 600)}`
        if (random.chance(0.15) && live.delete(_id)) return [{ delete: { _id } }]
        live.set(_id, document)
        return [{ index: { _id } }, document]
      })
      expect((await call(`POST /${index}/_bulk?refresh`, lines)).body.errors).toBe(false)
    }

    for (let round = 0; round < (seed <= 2 ? 15 : 50); round++) {
      const request = { size: 0, query: drawQuery(random), aggs: { top: drawAggregation(random, 0) } }
      const { body } = await call(
        'POST /_search?filter_path=aggregations,-**.key_as_string,-**.doc_count_error_*',
        request,
      )
      expect(body.aggregations, JSON.stringify(request)).toEqual(bruteForceAggregations([...live.values()], request))
    }
  },
)

test('a document may have more values than a batch has rows', async () => {
  const { call } = await openEngine()
  const sizes = Array.from({ length: 9000 }, (_, size) => size)
  await call('POST /one/_bulk?refresh', [{ index: {} }, { sizes: [1] }, { index: {} }, { sizes, stock: 2 }])
  const inner = { kept: { filter: { match_all: {} }, aggs: { stock: { sum: { field: 'stock' } } } } }
  const aggs = {
    top: { terms: { field: 'sizes', size: 1, order: { _key: 'desc' } }, aggs: inner },
    all: { cardinality: { field: 'sizes' } },
  }
  expect((await call('POST /one/_search', { aggs })).body.aggregations).toMatchObject({
    top: { sum_other_doc_count: 9000, buckets: [{ key: 8999, kept: { doc_count: 1, stock: { value: 2 } } }] },
    all: { value: 9000 },
  })
})

test('sums are compensated', async () => {
  const { call } = await openEngine()
  await call('PUT /one', { mappings: { properties: PROPERTIES } })
  await call('PUT /one/_doc/1?refresh', { price: Array(10).fill(0.1) })
  expect(
    (await call('POST /one/_search', { aggs: { total: { sum: { field: 'price' } } } })).body.aggregations.total.value,
  ).toBe(1)
})

test('keyed buckets keep their order, even when the keys look like integers', async () => {
  const { engine, call } = await openEngine()
  await call('PUT /one/_doc/1?refresh', { added: ['2023-01-01', '2024-01-01'] })
  const years = { field: 'added', calendar_interval: 'year', format: 'yyyy', keyed: true, order: { _key: 'desc' } }
  const body = JSON.stringify({ size: 0, aggs: { years: { date_histogram: years } } })
  expect((await engine.handle({ method: 'POST', path: '/one/_search', body })).body).toMatch(/"2024":.*"2023":/)
})

test('an aggregation that Elasticsearch has and the engine lacks is named', async () => {
  const { body } = await (await openEngine()).call('POST /_search', {
    aggs: { top: { significant_terms: { field: 'kind' } } },
  })
  expect(body.error.reason).toMatch(/\[significant_terms\] aggregation is not supported/)
})
