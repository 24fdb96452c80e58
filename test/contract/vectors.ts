import { expect, test } from 'vitest'
import { field } from '../../src/index.js'
import { type Backend, freshIndex, productFields, rows } from './backend.js'

/** Needs dense_vector and knn. */
export function vectors(backend: Backend) {
  test('a Float32Array is stored, found, and kept through a modify', async () => {
    const points = await freshIndex(backend, { name: field.keyword(), at: field.denseVector({ dims: 2 }) })
    expect(await points.ensure()).toEqual({ created: false, added: [] })
    await points.put('east', { name: 'east', at: new Float32Array([1.5, 0]) })
    await points.bulk([{ name: 'north', at: new Float32Array([0, 1]) }], { id: (point) => point.name })
    await points.modify('east', (point) => ({ ...point, name: 'East' }), { refresh: true })
    expect((await points.get('east'))?._source).toEqual({ name: 'East', at: [1.5, 0] })
    const { hits } = await points.search({ knn: { field: 'at', query_vector: new Float32Array([0.1, 1]), k: 1 } })
    expect(hits.hits.map((hit) => hit._id)).toEqual(['north'])
  })

  test('a search forgives a typo and aggregates, on an index with an optional vector', async () => {
    const shop = await freshIndex(backend, { ...productFields, embedding: field.denseVector({ dims: 384 }).optional() })
    await shop.bulk(rows, { id: (row) => row.title, refresh: true })
    const { hits, aggregations } = await shop.search({
      query: { multi_match: { query: 'laptap', fields: ['title^2'], fuzziness: 'AUTO' } },
      aggs: { kinds: { terms: { field: 'category' }, aggs: { mean: { avg: { field: 'price' } } } } },
    })
    expect(hits.hits[0]?._source.title).toMatch(/laptop/i)
    expect(aggregations.kinds.buckets[0]?.mean.value).toBe(1200)
  })
}
