import { expect, test } from 'vitest'
import { connect, defineIndex, field, q, UsageError } from '../../src/index.js'
import { stubServer } from '../support/stub-server.js'
import { open } from './open.js'

// What a program without a compiler can get wrong.
test.each([
  ['put has no option "ifSeqNo"', ({ index }) => index.put('a', {}, { ifSeqNo: 1 })],
  ['delete takes its options as an object', ({ index }) => index.delete('a', true)],
  ['The id is an object', ({ index }) => index.delete(['a', 'b'])],
  ['modify needs an id and a function', ({ index }) => index.modify('a', {})],
  ['search needs an object', ({ index }) => index.search('laptop')],
  ['count needs a query', ({ index }) => index.count(null)],
  ['multiSearch needs an array', ({ index }) => index.multiSearch({})],
  ['takes no "from"', ({ index }) => index.scan({ from: 5 }).next()],
  ['pageSize must be', ({ index }) => index.scan({}, { pageSize: 0 }).next()],
  ['The option id must be a function', ({ index }) => index.bulk([{}], { id: 'title' })],
  ['bulkIndexer has no option "onDrop"', ({ index }) => index.bulkIndexer({ onDrop() {} })],
  ["use the handle's put", ({ client }) => client.index({ index: 'a', document: {} })],
  ['put it under "body"', ({ client }) => client.api.search({ query: { match_all: {} } })],
  ['has no "querystring"', ({ client }) => client.request({ method: 'GET', path: '/', querystring: {} })],
  ['has no option "ignore"', ({ client }) => client.api.info({}, { ignore: [404] })],
  ['connect has no option "apiKey"', ({ url }) => connect(url, { apiKey: 'x' })],
  ['tls has no option "fingerprint"', ({ url }) => connect(url, { tls: { fingerprint: 'x' } })],
  ['The option timeout must be a number', ({ url }) => connect(url, { timeout: '5s' })],
  ['The option interceptors must be a list', ({ url }) => connect(url, { interceptors() {} })],
  ['defineIndex has no option "analysis"', () => defineIndex('a', {}, { analysis: {} })],
  ['The options of a keyword field are an object', () => field.keyword(['new', 'used'])],
  ['give a list of fields and then the text', () => q.multiMatch('laptop', ['title'])],
])('refused before anything is sent: %s', async (message, misuse) => {
  const { url, received } = await stubServer(200)
  const client = await open(url)
  const error = await (async () => misuse({ url, client, index: client.index('a') }))().catch((caught) => caught)
  expect(error).toBeInstanceOf(UsageError)
  expect(error.message).toContain(message)
  expect(received).toEqual([])
})

test('an option that is undefined is no mistake, and a request may hold its headers', async () => {
  const { url, received } = await stubServer(200)
  const client = await open(url, { other: undefined })
  await client.request({ method: 'GET', path: '/a', headers: { one: '1' } }, { headers: { two: '2' } })
  expect(received[0].headers).toMatchObject({ one: '1', two: '2' })
})
