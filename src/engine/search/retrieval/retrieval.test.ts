import { expect, test } from 'vitest'
import { openEngine, temporaryFolder } from '../../../../test/support/api.js'

const scored = ({ body }) => body.hits.hits.map((hit) => [hit._id, Number(hit._score.toFixed(5))])

// Neither real server of the tests has rrf. These are the documents and the ranks of the worked example in Elastic's reference.
test('rrf adds reciprocal ranks, and counts every match of every retriever', async () => {
  const { call } = await openEngine()
  await call('PUT /example', {
    mappings: { properties: { vector: { type: 'dense_vector', dims: 1, similarity: 'l2_norm' } } },
  })
  const documents = [
    { text: 'rrf', vector: [5] },
    { text: 'rrf rrf', vector: [4] },
    { text: 'rrf rrf rrf', vector: [3] },
    { text: 'rrf rrf rrf rrf' },
    { vector: [0] },
  ]
  await call(
    'POST /example/_bulk?refresh',
    documents.flatMap((document, place) => [{ index: { _id: place + 1 } }, document]),
  )
  const retrievers = [
    { standard: { query: { term: { text: 'rrf' } } } },
    { knn: { field: 'vector', query_vector: [3], k: 5, num_candidates: 5 } },
  ]

  const reply = await call('POST /example/_search', {
    retriever: { rrf: { retrievers, rank_window_size: 5, rank_constant: 1 } },
    size: 3,
  })
  expect(scored(reply)).toEqual([
    ['3', 0.83333],
    ['2', 0.58333],
    ['4', 0.5],
  ])
  expect(reply.body.hits.total.value).toBe(5)

  const narrow = await call('POST /example/_search', {
    retriever: { rrf: { retrievers, rank_window_size: 2, rank_constant: 1 } },
    size: 2,
    from: 1,
  })
  expect(scored(narrow)).toEqual([['4', 0.5]])
})

test('vectors follow updates and deletes, through a merge and a restart', async () => {
  const folder = temporaryFolder()
  const first = await openEngine({ folder })
  await first.call('PUT /grid', {
    mappings: { properties: { at: { type: 'dense_vector', dims: 2, similarity: 'l2_norm' } } },
  })
  for (const half of [0, 1]) {
    const cells = Array.from({ length: 2500 }, (_, place) => [50 * half + Math.floor(place / 50), place % 50])
    await first.call(
      'POST /grid/_bulk?refresh',
      cells.flatMap((at) => [{ index: { _id: at.join('/') } }, { at }]),
    )
  }
  await first.call('POST /grid/_bulk', [
    { delete: { _id: '70/20' } },
    { update: { _id: '99/49' } },
    { doc: { at: [70, 20.2] } },
  ])
  await first.call('POST /grid/_forcemerge?max_num_segments=1')
  await first.engine.close()

  const { call } = await openEngine({ folder })
  const reply = await call('POST /grid/_search', {
    knn: { field: 'at', query_vector: [70.1, 20.2], k: 3, num_candidates: 20 },
  })
  expect(reply.body.hits.hits.map((hit) => hit._id)).toEqual(['99/49', '70/21', '71/20'])
})

test('of the vectors in nested objects, each document counts once, by its nearest', async () => {
  const { call } = await openEngine()
  const passages = { type: 'nested', properties: { at: { type: 'dense_vector', dims: 1, similarity: 'l2_norm' } } }
  await call('PUT /books', { mappings: { properties: { passages } } })
  await call('PUT /books/_doc/near', { passages: [{ at: [2] }, { at: [1] }, { at: [2] }, { at: [2] }] })
  await call('PUT /books/_doc/far?refresh', { passages: [{ at: [9] }, { at: [3] }] })
  const reply = await call('POST /books/_search', {
    knn: { field: 'passages.at', query_vector: [0], k: 2, num_candidates: 2, inner_hits: {} },
  })
  expect(scored(reply)).toEqual([
    ['near', 0.5],
    ['far', 0.1],
  ])
  expect(reply.body.hits.hits.map((hit) => hit.inner_hits.passages.hits.hits[0]._nested.offset)).toEqual([1, 1])
})
