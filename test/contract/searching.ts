import { expect, test } from 'vitest'
import { agg, dynamicField, q, sort } from '../../src/index.js'
import { type Backend, freshShop, rows } from './backend.js'

export function searching(backend: Backend) {
  test('builders make requests that the server takes', async () => {
    const shop = await freshShop(backend)
    const { hits, aggregations } = await shop.search({
      query: q.bool({
        must: q.match('title', 'laptap', { fuzziness: 'AUTO' }),
        filter: [q.range('price', { gte: 100 }), undefined, q.terms('category', ['computers', 'bags'])],
        must_not: [undefined],
      }),
      sort: [sort.desc('price'), sort.score()],
      _source: ['title'],
      highlight: { fields: { title: {} } },
      aggs: {
        tags: agg.terms('tags', { size: 1 }, { top: agg.max('price') }),
        all: agg.global({ sum: agg.sum('price') }),
      },
    })
    expect(hits.total).toEqual({ value: 2, relation: 'eq' })
    expect(hits.hits.map((hit) => hit._source)).toEqual([{ title: 'Gaming laptop' }, { title: 'Thin laptop' }])
    expect(hits.hits[0].highlight).toEqual({ title: ['Gaming <em>laptop</em>'] })
    expect(aggregations.tags.buckets).toEqual([{ key: 'fast', doc_count: 1, top: { value: 1500 } }])
    expect(aggregations.all.sum.value).toBe(2445)
  })

  test('count takes a query or none', async () => {
    const shop = await freshShop(backend)
    expect([await shop.count(), await shop.count({ term: { tags: 'light' } })]).toEqual([rows.length, 2])
  })

  test('one bad search of several fails alone', async () => {
    const shop = await freshShop(backend)
    const [good, bad] = await shop.multiSearch([{ size: 1 }, { sort: dynamicField('title') }])
    expect(good).toMatchObject({ hits: { total: { value: rows.length } } })
    expect(bad.error).toMatchObject({ status: 400 })
    expect(bad.error?.message).toMatch(/fielddata/i)
  })

  test('so does one that cannot be parsed', async () => {
    const shop = await freshShop(backend)
    const [good, bad] = await shop.multiSearch([{ size: 0 }, JSON.parse('{"query":{"nonsense":{}}}')])
    expect(good).toMatchObject({ hits: { total: { value: 4 } } })
    expect(bad.error).toMatchObject({ status: 400, type: 'parsing_exception' })
  })

  test('_cat gives rows, a raw reply is text, and an absent document is explained', async () => {
    const { name: index } = await freshShop(backend)
    const { client } = backend
    expect(await client.api.cat.count({ index, format: 'json' })).toMatchObject([{ count: '4' }])
    const query = new URLSearchParams({ filter_path: 'count' })
    const { body } = await client.request({ method: 'GET', path: `/${index}/_count`, query }, { raw: true })
    expect(body).toBe('{"count":4}')
    await expect(client.api.get({ index, id: 'absent' })).rejects.toThrow('there is no document with that id')
  })

  test('the low-level calls reach every kind of reply', async () => {
    const { client } = backend
    const { name: index } = await freshShop(backend)
    expect((await client.api.cluster.health({ index, level: 'indices' })).indices).toHaveProperty(index)
    expect(await client.api.indices.exists({ index: [index] })).toBe(true)
    expect(await client.api.exists({ index, id: 'none' })).toBe(false)
    expect((await client.api.bulk({ index, body: [{ delete: { _id: rows[0].title } }], refresh: true })).errors).toBe(
      false,
    )
    expect(await client.request({ method: 'get', path: `/${index}/_count`, query: { filter_path: 'count' } })).toEqual({
      count: 3,
    })
    expect((await client.api.get({ index, id: 'none' }, { raw: true })).status).toBe(404)
    const countOf = client.endpoint<{ name: string; body: string }, { count: number }>({
      name: 'mine',
      routes: 'POST /{name}/_count',
    })
    expect((await countOf({ name: index, body: '{"query":{"match_none":{}}}' })).count).toBe(0)
    await expect(client.api.delete({ index } as never)).rejects.toThrow('delete needs id')
  })
}
