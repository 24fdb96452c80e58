import { expect, test } from 'vitest'
import { field } from '../../src/index.js'
import { type Backend, freshIndex, productFields, rows } from './backend.js'

/** Needs dense_vector. */
export function example(backend: Backend) {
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
