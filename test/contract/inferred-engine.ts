import { expect, test } from 'vitest'
import { dynamicField, field, q } from '../../src/index.js'
import { type Backend, freshIndex } from './backend.js'
import { expectInferred } from './inferred.js'

/** Needs `rrf` and `flattened`, which neither of the real servers in the tests has. */
export function inferredOnEngine(backend: Backend) {
  test('rrf fuses a search of a flattened field with one of a vector', async () => {
    const points = await freshIndex(backend, { labels: field.flattened(), at: field.denseVector({ dims: 2 }) })
    await points.put('east', { labels: { side: 'right' }, at: [1, 0] })
    await points.put('north', { labels: { side: 'top' }, at: [0, 1] }, { refresh: true })
    const standard = { query: q.term(dynamicField('labels.side'), 'right') }
    const { hits } = await points.search({
      retriever: { rrf: { retrievers: [{ standard }, { knn: { field: 'at', query_vector: [0, 1], k: 2 } }] } },
    })
    expect(hits.hits.map((hit) => hit._id)).toEqual(['east', 'north'])
    expectInferred(hits.hits[0]._source, { labels: { side: 'right' }, at: [1, 0] })
  })
}
