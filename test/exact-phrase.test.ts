import { expect, test } from 'vitest'
import { openEngine } from './support/api.js'

// An explanation counts a phrase by the general matcher, and a search by the quick one.
test('a word that stands twice in one place scores as its explanation says', async () => {
  const { call } = await openEngine()
  const analysis = {
    analyzer: { letters: { tokenizer: 'whitespace', filter: ['letters'] } },
    filter: { letters: { type: 'ngram', min_gram: 1, max_gram: 1 } },
  }
  const properties = { text: { type: 'text', analyzer: 'letters', search_analyzer: 'whitespace' } }
  await call('PUT /words', { settings: { analysis }, mappings: { properties } })
  for (const text of ['aa b', 'b aa', 'a bb', 'bb a', 'a b a b', 'a c b', 'a', 'a']) {
    await call('POST /words/_doc', { text })
  }
  await call('POST /words/_refresh')

  for (const text of ['a b', 'b a']) {
    const { hits } = (await call('POST /words/_search', { query: { match_phrase: { text } }, explain: true })).body
    expect(hits.total.value).toBe(3)
    for (const { _score, _explanation } of hits.hits) expect(_score).toBeCloseTo(_explanation.value, 6)
  }
})
