import { expect, test } from 'vitest'
import { openEngine } from '../../../../test/support/api.js'
import { Random, seeds } from '../../../../test/support/random.js'

// What the recorded cases are too small to show: many batches, many segments and several indices.

const PETS = { type: 'nested', properties: { kind: { type: 'keyword' }, age: { type: 'integer' } } }
const PROPERTIES = { tags: { type: 'keyword' }, rank: { type: 'long' }, home: { type: 'geo_point' }, pets: PETS }

function drawDocuments(random: Random, count: number) {
  return random.list(count, (serial) => ({
    serial,
    tags: [...new Set(random.list(random.below(4), () => `tag${random.below(12)}`))],
    rank: random.below(30),
    home: [random.between(-180, 180), random.between(-90, 90)],
    pets: random.list(random.below(5), () => ({ kind: random.pick(['cat', 'dog', 'eel']), age: random.below(9) })),
  }))
}

/** The index `whole` has all the documents, in three segments. `part-0` and `part-1` share them. */
async function load(documents) {
  const { call } = await openEngine()
  for (const index of ['whole', 'part-0', 'part-1'])
    await call(`PUT /${index}`, { mappings: { properties: PROPERTIES } })
  for (const segment of [0, 1, 2]) {
    const lines = documents
      .filter(({ serial }) => serial % 3 === segment)
      .flatMap((document) =>
        ['whole', `part-${document.serial % 2}`].flatMap((_index) => [
          { index: { _index, _id: `${document.serial}` } },
          document,
        ]),
      )
    await call('POST /_bulk?refresh', lines)
  }
  return async (index: string, top: object) => {
    const { body } = await call(`POST /${index}/_search?filter_path=error,aggregations,-**._index`, {
      size: 0,
      aggs: { top },
    })
    return body.aggregations?.top ?? body
  }
}

test.each(seeds(2))('the pages of a composite hold every combination once, in order (seed %i)', async (seed) => {
  const documents = drawDocuments(new Random(seed), 400)
  const aggregate = await load(documents)
  const counts = new Map<string, number>()
  for (const { tags, rank } of documents) {
    for (const tag of tags.length > 0 ? tags : ['~']) {
      const key = `${tag.padEnd(5)}/${99 - rank}`
      counts.set(key, (counts.get(key) ?? 0) + 1)
    }
  }
  const sources = [
    { tag: { terms: { field: 'tags', missing_bucket: true, missing_order: 'last' } } },
    { rank: { terms: { field: 'rank', order: 'desc' } } },
    { constant: { terms: { script: "'same'" } } },
  ]
  for (const index of ['whole', 'part-*']) {
    const found = []
    let page = {}
    do {
      page = await aggregate(index, { composite: { sources, size: 37, after: page.after_key } })
      found.push(
        ...page.buckets.map(({ key, doc_count }) => [`${(key.tag ?? '~').padEnd(5)}/${99 - key.rank}`, doc_count]),
      )
    } while (page.after_key)
    expect(found).toEqual([...counts].sort(([left], [right]) => (left < right ? -1 : 1)))
  }
})

test('nested objects are counted rightly where batches cut across their documents', async () => {
  const documents = drawDocuments(new Random(1), 6000)
  const aggregate = await load(documents)
  const floors = [0, 3, 5, 8, 13, 14, 20]
  const cats = { filter: { term: { 'pets.kind': 'cat' } } }
  const owners = { reverse_nested: {}, aggs: { pets: { nested: { path: 'pets' }, aggs: { cats } } } }
  const old = { filter: { range: { 'pets.age': { gte: 5 } } }, aggs: { owners } }
  const { buckets } = await aggregate('whole', {
    range: { field: 'rank', ranges: floors.map((from) => ({ from })) },
    aggs: { pets: { nested: { path: 'pets' }, aggs: { old } } },
  })
  const expected = floors.map((floor) => {
    const ranked = documents.filter(({ rank }) => rank >= floor)
    const withOld = ranked.filter(({ pets }) => pets.some(({ age }) => age >= 5))
    const catCount = withOld.flatMap(({ pets }) => pets).filter(({ kind }) => kind === 'cat').length
    return {
      doc_count: ranked.flatMap(({ pets }) => pets).length,
      old: { owners: { doc_count: withOld.length, pets: { cats: { doc_count: catCount } } } },
    }
  })
  expect(buckets.map(({ pets }) => pets)).toMatchObject(expected)
})

test('two indices give what one gives that has the documents of both', async () => {
  const aggregate = await load(drawDocuments(new Random(2), 300))
  const aggs = {
    spread: { extended_stats: { field: 'rank' } },
    middle: { percentiles: { field: 'rank' } },
    weighted: { weighted_avg: { value: { field: 'serial' }, weight: { field: 'rank' } } },
    box: { geo_bounds: { field: 'home' } },
    rings: { geo_distance: { field: 'home', origin: '0,0', unit: 'km', ranges: [{ to: 9000 }, { from: 9000 }] } },
    best: { top_hits: { sort: [{ rank: 'desc' }, 'serial'], from: 1, _source: ['serial'] } },
    pairs: { multi_terms: { terms: [{ field: 'tags' }, { script: "doc['rank'].value % 3" }], size: 4 } },
    most: { max_bucket: { buckets_path: 'pairs>_count' } },
  }
  const top = { terms: { field: 'tags', size: 5 }, aggs }
  const whole = await aggregate('whole', top)
  expect(whole.buckets).toHaveLength(5)
  expect(await aggregate('part-*', top)).toEqual(whole)
})

test('percentiles are exact however many values there are', async () => {
  const { call } = await openEngine()
  const random = new Random(3)
  const sizes = random.list(10_001, () => random.below(1e6))
  await call('PUT /one/_doc/1?refresh', { sizes })
  const { body } = await call('POST /one/_search', {
    aggs: { top: { percentiles: { field: 'sizes', percents: [0, 25, 99] } } },
  })
  sizes.sort((left, right) => left - right)
  expect(body.aggregations.top.values).toEqual({ '0.0': sizes[0], '25.0': sizes[2500], '99.0': sizes[9900] })
})
