import { expect, onTestFinished, test } from 'vitest'
import { Engine } from '../src/engine/engine.js'

// An explanation counts a phrase by the general matcher, and a search by the quick one.
test('a word that stands twice in one place scores as its explanation says', async () => {
  const engine = await Engine.open()
  onTestFinished(() => engine.close())
  const send = async (method, path, body) =>
    JSON.parse((await engine.handle({ method, path, body: JSON.stringify(body) })).body)
  const analysis = {
    analyzer: { letters: { tokenizer: 'whitespace', filter: ['letters'] } },
    filter: { letters: { type: 'ngram', min_gram: 1, max_gram: 1 } },
  }
  const properties = { text: { type: 'text', analyzer: 'letters', search_analyzer: 'whitespace' } }
  await send('PUT', '/words', { settings: { analysis }, mappings: { properties } })
  for (const text of ['aa b', 'b aa', 'a bb', 'bb a', 'a b a b', 'a c b', 'a', 'a']) {
    await send('POST', '/words/_doc', { text })
  }
  await send('POST', '/words/_refresh')

  for (const text of ['a b', 'b a']) {
    const { hits } = await send('POST', '/words/_search', { query: { match_phrase: { text } }, explain: true })
    expect(hits.total.value).toBe(3)
    for (const { _score, _explanation } of hits.hits) expect(_score).toBeCloseTo(_explanation.value, 6)
  }
})
