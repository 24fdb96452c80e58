import { expectTypeOf, test } from 'vitest'
import { defineIndex, field } from '../../src/index.js'
import { client, shop } from './catalogue.js'

test('suggestions have the options of their kind', async () => {
  const songs = client.index(defineIndex('songs', { title: field.text(), start: field.completion() }))
  const { suggest } = await songs.search({
    suggest: { text: 'helo', typo: { term: { field: 'title' } }, rest: { completion: { field: 'start' } } },
  })
  expectTypeOf(suggest.typo[0].options[0].freq).toBeNumber()
  expectTypeOf(suggest.rest[0].options[0]._id).toBeString()
  expectTypeOf(suggest.rest[0].options[0]).not.toHaveProperty('freq')
})

test('script fields are in every hit', async () => {
  const { hits } = await shop.search({ script_fields: { twice: { script: "doc['price'].value * 2" } } })
  expectTypeOf(hits.hits[0].fields.twice).toEqualTypeOf<unknown[] | undefined>()
})

test('a script sort may look into a nested field', () => {
  shop.search({ sort: { _script: { type: 'number', script: '1', mode: 'max', nested: { path: 'reviews' } } } })
  // @ts-expect-error: maker is a plain object
  shop.search({ sort: { _script: { type: 'number', script: '1', nested: { path: 'maker' } } } })
})

test('analysis settings are checked', () => {
  defineIndex('a', {}, { settings: { analysis: { analyzer: { own: { tokenizer: 'letter', filter: ['mine'] } } } } })
  // @ts-expect-error: the key is analyzer
  defineIndex('a', {}, { settings: { analysis: { analyzers: {} } } })
  // @ts-expect-error: a filter needs its type
  defineIndex('a', {}, { settings: { analysis: { filter: { short: { max: 3 } } } } })
})
