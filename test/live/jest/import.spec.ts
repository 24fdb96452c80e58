// ts-jest checks these types, and compiles each `import` to a `require`.
import { expect, test } from '@jest/globals'
import { connect, defineIndex, field } from 'limber-search'
import { underOfficial } from 'limber-search/under-official'

test('a note is found, with its type', async () => {
  const client = await connect('memory:')
  const notes = client.index(defineIndex('notes', { text: field.text() }))
  await notes.ensure()
  await notes.put('1', { text: 'hello' }, { refresh: true })
  const { hits } = await notes.search({ query: { match: { text: 'hello' } } })
  // @ts-expect-error A text is not a number.
  const text: number = hits.hits[0]._source.text
  expect([text, typeof underOfficial]).toEqual(['hello', 'function'])
  await client.close()
})
