import { expect, test } from 'vitest'
import { field, q, sort } from '../../src/index.js'
import { type Backend, freshIndex, freshShop } from './backend.js'

/** The typed forms of searches beyond a query and a sort. */
export function fullSearch(backend: Backend) {
  test('collapse keeps the first hit of each group', async () => {
    const shop = await freshShop(backend)
    const { hits } = await shop.search({ collapse: { field: 'category' }, sort: sort.desc('price'), fields: ['price'] })
    expect(hits.hits.map((hit) => hit.fields?.price)).toEqual([[1500], [25], [20]])
  })

  test('rescore reorders the best hits', async () => {
    const shop = await freshShop(backend)
    const rescore = { query: { rescore_query: q.term('category', 'bags'), rescore_query_weight: 10 } }
    const { hits } = await shop.search({ query: q.queryString(['title'], 'laptop -thin'), rescore })
    expect(hits.hits.map((hit) => hit._id)).toEqual(['Laptop sleeve', 'Gaming laptop'])
  })

  test('a nested query matches each object whole', async () => {
    const posts = await freshIndex(backend, {
      votes: field.nested({ by: field.keyword(), stars: field.byte() }).array(),
    })
    await posts.put('a', {
      votes: [
        { by: 'ann', stars: 1 },
        { by: 'bo', stars: 5 },
      ],
    })
    await posts.put('b', { votes: [{ by: 'ann', stars: 5 }] }, { refresh: true })
    const both = q.bool({ filter: [q.term('votes.by', 'ann'), q.term('votes.stars', 5)] })
    const { hits } = await posts.search({ query: q.nested('votes', both, { inner_hits: {} }) })
    expect(hits.hits.map((hit) => hit.inner_hits?.votes?.hits.hits[0]?._source)).toEqual([{ by: 'ann', stars: 5 }])
  })
}
