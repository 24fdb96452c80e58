import { expect, test } from 'vitest'
import { field, q, sort } from '../../src/index.js'
import { type Backend, freshIndex, freshPosts, freshShop, oslo } from './backend.js'
import { expectInferred, near, onlyHit, someNumber, someString } from './inferred.js'

/** Hits are what their inferred types say, on every server. */
export function inferredHits(backend: Backend) {
  test('each field type comes back as typed, from the source, from columns and from stored fields', async () => {
    const things = await freshIndex(backend, {
      state: field.keyword<'new' | 'used'>({ store: true }),
      half: field.halfFloat(),
      serial: field.bigint(),
      at: field.dateNanos(),
      on: field.boolean({ store: true }),
      host: field.ip(),
      blob: field.binary(),
      place: field.geoPoint(),
      address: field.alias('host'),
    })
    const at = '2024-01-02T03:04:05.123456789Z'
    const serial = 2n ** 60n + 1n
    const thing = {
      state: 'new',
      half: 1.5,
      serial,
      at,
      on: true,
      host: '10.0.0.1',
      blob: 'AQI=',
      place: oslo,
    } as const
    await things.put('a', thing, { refresh: true })

    const read = await things.search({
      query: q.term('address', '10.0.0.0/8'),
      fields: ['state', 'half', 'serial', 'at', 'on', 'host', 'place', 'address'],
    })
    expectInferred(read.hits.hits[0]._source, thing)
    expectInferred(read.hits.hits[0].fields, {
      ...{ half: [1.5], serial: [serial], at: [someString], on: [true], host: ['10.0.0.1'], address: ['10.0.0.1'] },
      state: ['new'],
      place: [{ type: 'Point', coordinates: [oslo.lon, oslo.lat] }],
    })
    const columns = await things.search({ docvalue_fields: ['place', 'at', { field: 'half', format: '0.00' }] })
    expectInferred(columns.hits.hits[0].fields, { place: [someString], at: [someString], half: ['1.50'] })
    const stored = await things.search({ stored_fields: ['state', 'on'] })
    expectInferred(stored.hits.hits[0].fields, { state: ['new'], on: [true] })
    expectInferred(stored.hits.hits[0]._source, undefined)
    expectInferred((await things.search({ stored_fields: '_none_' })).hits.hits[0]._id, undefined)
  })

  test('inner hits hold nested objects, with their integers exact', async () => {
    const posts = await freshPosts(backend)
    const replies = q.nested('votes.replies', q.matchAll(), { inner_hits: { name: 'said' } })
    const { hits } = await posts.search({
      query: q.nested('votes', replies, { inner_hits: { _source: ['votes.by', 'votes.serial'] } }),
    })
    const [vote] = hits.hits[0].inner_hits.votes.hits.hits
    expectInferred(vote._source, { by: 'ann', serial: 1n })
    const _nested = { field: 'votes', offset: 0, _nested: { field: 'replies', offset: 0 } }
    expectInferred(vote.inner_hits.said.hits, onlyHit({ _nested, _source: { serial: 2n } }))
  })

  test('inner hits under must_not, or inside a nested query that has none, are not given', async () => {
    const posts = await freshPosts(backend)
    const must = q.nested('votes', q.nested('votes.replies', q.matchAll(), { inner_hits: {} }))
    const must_not = q.nested('votes', q.term('votes.by', 'bo'), { inner_hits: {} })
    const { hits } = await posts.search({ query: { bool: { must, must_not } }, _source: ['title'] })
    expectInferred(hits, onlyHit({ _source: { title: 'First' } }))
  })

  test('a collapsed hit has its key and its group', async () => {
    const shop = await freshShop(backend)
    const { hits } = await shop.search({
      collapse: { field: 'category', inner_hits: { name: 'cheapest', size: 1, sort: ['price'], _source: ['price'] } },
      sort: sort.desc('price'),
    })
    expectInferred(hits.hits[0].fields, { category: ['computers'] })
    expectInferred(hits.hits[0].inner_hits.cheapest.hits.hits, [
      { _index: shop.name, _id: 'Thin laptop', _score: null, _source: { price: 900 }, sort: [900] },
    ])
  })

  test('geo queries and sorts reach into nested fields', async () => {
    const posts = await freshPosts(backend)
    const nearest = sort.distance('votes.from', oslo, { unit: 'km', nested: { path: 'votes' } })
    const { hits } = await posts.search({ sort: nearest })
    expect(hits.hits.map((hit) => [hit._id, hit.sort])).toEqual([
      ['b', [near(0)]],
      ['a', [expect.closeTo(307, -1)]],
    ])
    const box = { top_left: { lat: 61, lon: 5 }, bottom_right: { lat: 59, lon: 6 } }
    expect(await posts.count(q.nested('votes', q.geoBoundingBox('votes.from', box)))).toBe(1)
    expect(await posts.count({ query: q.nested('votes', q.geoDistance('votes.from', oslo, '400km')) })).toBe(2)
  })

  test('suggestions have the options of their kind', async () => {
    const songs = await freshIndex(backend, { title: field.text(), start: field.completion(), plays: field.bigint() })
    const song = { title: 'Yellow submarine', start: { input: ['Yellow'], weight: 3 }, plays: 7n }
    await songs.put('a', song, { refresh: true })
    const { suggest } = await songs.search({
      suggest: {
        text: 'yelow',
        typo: { term: { field: 'title' } },
        rest: { prefix: 'ye', completion: { field: 'start' } },
      },
    })
    expectInferred(suggest, {
      typo: [{ text: 'yelow', offset: 0, length: 5, options: [{ text: 'yellow', score: someNumber, freq: 1 }] }],
      rest: [
        {
          text: 'ye',
          offset: 0,
          length: 2,
          options: [{ text: 'Yellow', _index: songs.name, _id: 'a', _score: 3, _source: song }],
        },
      ],
    })
  })
}

/** What OpenSearch does in its own way, or not at all. */
export function inferredElasticHits(backend: Backend) {
  test('fields groups the values of a nested field', async () => {
    const posts = await freshPosts(backend)
    const { hits } = await posts.search({ query: q.ids(['a']), fields: ['title', 'votes.by', 'votes.replies.serial'] })
    expectInferred(hits.hits[0].fields, { title: ['First'], votes: [{ by: ['ann'], replies: [{ serial: [2] }] }] })
  })

  test('a search pages through a point in time, alone or beside others', async () => {
    const shop = await freshShop(backend)
    const { api } = backend.client
    const { id } = await api.openPointInTime({ index: shop.name, keep_alive: '1m' })
    await shop.delete('Gaming laptop', { refresh: true })
    const first = await shop.search({ pit: { id }, sort: 'price', size: 3 })
    const [rest, now] = await shop.multiSearch([
      { pit: { id: first.pit_id }, sort: 'price', search_after: first.hits.hits[2].sort },
      { size: 0 },
    ])
    expect(rest.error ?? rest.hits.hits.map((hit) => hit._id)).toEqual(['Gaming laptop'])
    expect(now.error ?? now.hits.total.value).toBe(3)
    expectInferred(await api.closePointInTime({ body: { id: first.pit_id } }), { succeeded: true, num_freed: 1 })
  })

  test('a vector is searched by a query and by a retriever', async () => {
    const points = await freshIndex(backend, { name: field.keyword(), at: field.denseVector({ dims: 2 }) })
    await points.bulk(
      [
        { name: 'east', at: [1, 0] },
        { name: 'north', at: [0, 1] },
      ],
      { refresh: true },
    )
    const towards = new Float32Array([0.1, 1])
    const queried = await points.search({ query: q.knn('at', towards, { k: 1 }), _source: ['name'], fields: ['at'] })
    expectInferred(queried.hits.hits[0].fields, { at: [0, 1] })
    const retriever = { knn: { field: 'at', query_vector: towards, k: 1, num_candidates: 5 } } as const
    expectInferred(
      (await points.search({ retriever, _source: ['name'] })).hits,
      onlyHit({ _source: { name: 'north' } }),
    )
    const standard = { query: q.term('name', 'east') }
    expect((await points.search({ retriever: { standard } })).hits.hits[0]._source.name).toBe('east')
  })
}

/** Needs Painless, `scaled_float` and `search_as_you_type`. */
export function inferredModuleHits(backend: Backend) {
  test('scripts filter, score, sort and make fields', async () => {
    const shop = await freshShop(backend)
    const price = "doc['price'].value"
    const { hits } = await shop.search({
      query: q.scriptScore(q.script({ source: `${price} < params.most`, params: { most: 22 } }), price),
      sort: sort.script(`-${price}`, { type: 'number' }),
      track_scores: true,
      script_fields: { twice: { script: `${price} * 2` } },
    })
    expectInferred(hits.hits, [
      {
        _index: shop.name,
        _id: 'Wireless mouse',
        _score: 20,
        _source: undefined,
        sort: [-20],
        fields: { twice: [40] },
      },
    ])
  })

  test('search_as_you_type has its subfields, and scaled_float its precision', async () => {
    const names = await freshIndex(backend, {
      name: field.searchAsYouType(),
      cost: field.scaledFloat({ scaling_factor: 10 }),
    })
    await names.put('a', { name: 'Quick brown fox', cost: 1.26 }, { refresh: true })
    const query = q.multiMatch(['name', 'name._2gram'], 'brown f', { type: 'bool_prefix' })
    const { hits } = await names.search({ query, fields: ['name'], docvalue_fields: ['cost'] })
    expectInferred(hits.hits[0].fields, { name: ['Quick brown fox'], cost: [near(1.3)] })
  })

  test('a script sort reaches into a nested field', async () => {
    const posts = await freshPosts(backend)
    const order = sort.script("doc['votes.serial'].value", { type: 'number', order: 'desc', nested: { path: 'votes' } })
    expect((await posts.search({ sort: order })).hits.hits.map((hit) => hit.sort)).toEqual([[3], [1]])
  })
}
