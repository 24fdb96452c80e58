import { expect, test } from 'vitest'
import { openEngine } from '../../../../../test/support/api.js'

// The recorded cases have the rest. These need modules that the recorded Elasticsearch lacks, and follow its source:
// it rounds the bounds by the mapped field, script or not, and only for the built-in numeric types.
test.each([
  ['a float under a script', { type: 'float' }, { script: '_value' }, 2.1, [0, 1]],
  ['a half float under a script', { type: 'half_float' }, { script: '_value' }, 2.1, [0, 1]],
  ['a scaled float', { type: 'scaled_float', scaling_factor: 10 }, {}, 2.14, [1, 0]],
])('the bounds of a range on %s', async (_name, price, source, bound, counts) => {
  const { call } = await openEngine()
  await call('PUT /shop', { mappings: { properties: { price } } })
  await call('PUT /shop/_doc/1?refresh', { price: bound })
  const range = { field: 'price', ...source, ranges: [{ to: bound }, { from: bound }] }
  const { body } = await call('POST /shop/_search', { aggs: { prices: { range } } })
  expect(body.aggregations.prices.buckets.map((bucket) => bucket.doc_count)).toEqual(counts)
})
