import { expect, test } from 'vitest'
import { findDifference } from './compare.js'
import { compareSeed, PARTS } from './run.js'

// The comparison excuses much. These show that it can still fail.

const ok = (body) => ({ status: 200, body })
const failure = (status, type) => ({ status, body: { error: { type, root_cause: [{ type }] } } })
const ranked = (scores) => ok({ hits: { hits: Object.entries(scores).map(([_id, _score]) => ({ _id, _score })) } })

test.each([
  ['a count', ok({ count: 1_000_000 }), ok({ count: 1_000_001 })],
  ['a missing key', ok({ count: 1 }), ok({})],
  ['an extra key', ok({}), ok({ count: 1 })],
  ['a score', ranked({ a: 1.5 }), ranked({ a: 1.501 })],
  ['a missing hit', ranked({ a: 2, b: 1 }), ranked({ a: 2 })],
  ['the order of an exact tie', ranked({ a: 1, b: 1 }), ranked({ b: 1, a: 1 })],
  ['the order of hits with no score', ranked({ a: null, b: null }), ranked({ b: null, a: null })],
  ['a later page', ok({ next: ranked({ a: 1 }) }), ok({ next: ranked({ b: 1 }) })],
  ['a refusal', ok({}), failure(400, 'parsing_exception')],
  ['the type of an error', failure(400, 'parsing_exception'), failure(400, 'illegal_argument_exception')],
  ['a 500 of ours, even beside a real one', failure(500, 'exception'), failure(500, 'exception')],
])('%s is a difference', (_name, real, ours) => {
  expect(findDifference(real, ours)).toBeTypeOf('string')
})

test.each([
  ['the time taken', ok({ took: 1 }), ok({ took: 9 })],
  ['a swap of hits that all but tie', ranked({ a: 1.5000001, b: 1.5 }), ranked({ b: 1.5, a: 1.5 })],
  ['a 500 of the real server alone', failure(500, 'exception'), ok({})],
])('%s is excused', (_name, real, ours) => {
  expect(findDifference(real, ours)).toBeUndefined()
})

test('a real server that fails at everything does not pass for one that agrees', async () => {
  const reports = await compareSeed(1, async () => failure(503, 'cluster_block_exception'), PARTS.catalogue)
  expect(reports).toEqual([expect.stringContaining('failed during the set-up')])
})
