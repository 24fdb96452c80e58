import { expect, test } from 'vitest'
import { field } from '../mapping/field.js'
import { agg } from './agg.js'
import { q } from './q.js'
import { sort } from './sort.js'

test.each<[unknown, unknown]>([
  [q.match('a', 'x'), { match: { a: 'x' } }],
  [q.match('a', 'x', { operator: 'and' }), { match: { a: { query: 'x', operator: 'and' } } }],
  [q.prefix('a', 'x', { boost: 2 }), { prefix: { a: { value: 'x', boost: 2 } } }],
  [q.terms('a', [1], { boost: 2 }), { terms: { a: [1], boost: 2 } }],
  [
    q.bool({ must: undefined, filter: [undefined, q.exists('a')], boost: 2 }),
    { bool: { filter: [{ exists: { field: 'a' } }], boost: 2 } },
  ],
  [
    agg.terms('a', { size: 1 }, { top: agg.max('b') }),
    { terms: { field: 'a', size: 1 }, aggs: { top: { max: { field: 'b' } } } },
  ],
  [q.bool({ must: '', should: [false, null, 0] }), { bool: {} }],
  [q.queryString('a:x', { lenient: true }), { query_string: { query: 'a:x', lenient: true } }],
  [q.multiMatch(['a'], 'x'), { multi_match: { query: 'x', fields: ['a'] } }],
  [q.scriptScore(q.matchAll(), '1'), { script_score: { query: { match_all: {} }, script: { source: '1' } } }],
  [agg.avg({ script: '1' }), { avg: { script: '1' } }],
  [agg.multiTerms(['a', 'b']), { multi_terms: { terms: [{ field: 'a' }, { field: 'b' }] } }],
  [sort.desc('a', { missing: '_last' }), { a: { order: 'desc', missing: '_last' } }],
  [field.object({ a: field.bigint().array() }).optional(), { type: 'object', properties: { a: { type: 'long' } } }],
])('a builder gives plain JSON: %j', (built, json) => {
  expect(built).toStrictEqual(json)
})
