import { expect, onTestFinished, test } from 'vitest'
import { connect } from './connect.js'
import { forgivingQuery, textFieldsOf } from './text-search.js'

const LABEL = { type: 'text', fields: { keyword: { type: 'keyword' } } }

function mappingOf(texts: number, keywords: number) {
  const fields = (count, prefix, mapping) => Array.from({ length: count }, (_, place) => [prefix + place, mapping])
  const all = [...fields(texts, 't', LABEL), ...fields(keywords, 'k', { type: 'keyword' }), ['title', LABEL]]
  return { properties: Object.fromEntries(all) }
}

function clausesIn(query, words: number): number {
  if (query.bool) return query.bool.should.reduce((sum, inner) => sum + clausesIn(inner, words), 0)
  if (query.constant_score) return clausesIn(query.constant_score.filter, words)
  return query.multi_match ? words * query.multi_match.fields.length * (query.multi_match.max_expansions ?? 1) : 1
}

test('a query keeps within 1,024 clauses, however wide the index', () => {
  for (const texts of [0, 3, 40, 450])
    for (const keywords of [0, 20, 990])
      for (const words of [1, 2, 7, 40]) {
        const { query } = forgivingQuery(textFieldsOf([mappingOf(texts, keywords)]), 'word '.repeat(words))
        expect(clausesIn(query, words), `${texts} ${keywords} ${words}`).toBeLessThanOrEqual(1024)
      }
})

test('on a wide index one word is sought everywhere, and many words in the title first', async () => {
  const client = await connect('memory:')
  onTestFinished(() => client.close())
  const mappings = mappingOf(450, 0)
  await client.api.indices.create({ index: 'wide', body: { mappings } })
  await client.index('wide').put('1', { title: 'Elephant', t449: 'trunk' }, { refresh: true })
  const search = async (text) => {
    const { query, unsearched } = forgivingQuery(textFieldsOf([mappings]), text)
    return { hits: await client.index('wide').count(query), unsearched }
  }
  expect(await search('trunk')).toEqual({ hits: 1, unsearched: 0 })
  expect(await search('an elephnat is a big grey beast')).toEqual({ hits: 1, unsearched: 349 })
})
