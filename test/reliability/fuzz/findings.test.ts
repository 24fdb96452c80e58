import { expect, test } from 'vitest'
import { openEngine } from '../../support/api.js'

test.each([
  ['half a surrogate pair in a path', 'PUT /places/_doc/\ud800', {}, 201],
  ['an object as the type of a point', 'PUT /places/_doc/2', { at: { type: {}, coordinates: [1, 2] } }, 400],
  [
    'an infinite [missing]',
    'POST /places/_search',
    { aggs: { it: { terms: { field: 'none', missing: '1e999', value_type: 'double' } } } },
    200,
  ],
])('%s is no fault of the engine', async (_, line, body, status) => {
  const { call } = await openEngine()
  await call('PUT /places', { mappings: { properties: { at: { type: 'geo_point' } } } })
  await call('PUT /places/_doc/1?refresh', {})
  expect((await call(line, body)).status).toBe(status)
})

test('a change of [enabled] is a 400, where Elasticsearch answers 500', async () => {
  const { call } = await openEngine()
  await call('PUT /fixed', { mappings: { properties: { inner: { type: 'object' } } } })
  expect((await call('PUT /fixed/_mapping', { properties: { inner: { enabled: false } } })).status).toBe(400)
})
