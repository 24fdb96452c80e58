import { describe, expect, test } from 'vitest'
import { openEngine } from '../../../test/support/api.js'
import type { EngineError } from '../errors.js'
import { parseJson } from '../json/parse.js'
import { stringifyJson } from '../json/stringify.js'
import { bucketScript, bucketSelector } from './bucket-script.js'
import { parseScript } from './script.js'
import { updateScript } from './update-script.js'

// What the language computes is held against OpenSearch in the recorded cases. These are the parts that it cannot settle.

function run(source: string, document = {}): string {
  return stringifyJson(updateScript(parseScript(source))({ _source: document })._source ?? null)
}

function failureOf(source: string): EngineError {
  try {
    run(source)
  } catch (error) {
    return error as EngineError
  }
  throw new Error(`${source} did not fail`)
}

describe('errors', () => {
  test('give the position of what could not be compiled', () => {
    expect(failureOf('int count = 1; ctx._source.total = cuont + 1').describe()).toMatchObject({
      type: 'script_exception',
      reason: 'compile error',
      script_stack: ['... = 1; ctx._source.total = cuont + 1', `${' '.repeat(29)}^---- HERE`],
      position: { offset: 35, start: 10, end: 44 },
      caused_by: { reason: 'cannot resolve symbol [cuont]' },
    })
  })

  test('give the position of what failed to run', () => {
    expect(failureOf('ctx._source.tags.add(1)').describe()).toMatchObject({
      reason: 'runtime error',
      position: { offset: 16 },
      caused_by: { type: 'null_pointer_exception' },
    })
  })

  test('name what is refused', () => {
    expect(() => parseScript({ id: 'saved' })).toThrow(/stored script .* not supported/)
    expect(() => updateScript(parseScript({ source: '1', lang: 'expression' }))).toThrow(
      /\[expression\] is not supported/,
    )
    expect(failureOf('ctx._source.x = new BigDecimal(1)').cause?.message).toMatch(/\[BigDecimal\].*does not support/)
  })
})

describe('JavaScript is out of reach', () => {
  const receivers = [
    "'text'",
    '[1]',
    '1.5',
    'new int[1]',
    'Instant.EPOCH',
    '[:].keySet()',
    '/a/',
    'Comparator.naturalOrder()',
  ]
  const names = ['constructor', '__proto__', 'prototype', 'valueOf', 'className', 'call', 'push', 'hasOwnProperty']

  test.each(receivers)('from %s', (receiver) => {
    for (const name of names) {
      for (const access of [`.${name}`, `.${name}()`, `['${name}']`, `.${name} = 1`])
        expect(failureOf(`def value = ${receiver}; ctx._source.x = value${access}`).type).toBe('script_exception')
    }
  })

  test.each([
    'globalThis',
    'process.exit()',
    'constructor()',
    'Object.constructor',
    'Math.constructor()',
    'new Function()',
  ])('by the name %s', (source) => expect(failureOf(`ctx._source.x = ${source}`).message).toBe('compile error'))

  test('a key is only a key', () => {
    const source = "ctx._source.__proto__ = ['polluted': true]; ctx._source.kind = ctx._source.constructor"
    expect(run(source)).toBe('{"__proto__":{"polluted":true},"kind":null}')
    expect({}).not.toHaveProperty('polluted')
  })
})

describe('a script is stopped', () => {
  const LONG_TEXT = "def text = 'ab'; for (int i = 0; i < 20; i++) { text += text }"

  test.each([
    ['in an endless loop, which it cannot catch', 'try { while (ctx != null) {} } catch (Exception e) {}'],
    ['doubling a text', "def text = 'ab'; while (true) { text += text }"],
    ['doubling a list', 'def list = [1]; while (true) { list.addAll(list) }'],
    ['making a huge array', 'def array = new int[2000000000]'],
    ['padding a huge text', "ctx._source.x = String.format('%999999999d', new def[] {1})"],
    [
      'replacing into a huge text',
      "def text = 'ab'; for (int i = 0; i < 15; i++) { text += text } text.replace('a', text)",
    ],
    ['calling without end', 'int calls(int depth) { depth == 0 ? 1 : calls(depth - 1) + calls(depth - 1) } calls(60)'],
    [
      'catching exceptions',
      'def error = new Exception(); for (int i = 0; i < 150000; i++) { try { throw error } catch (Exception e) {} }',
    ],
    ['comparing long texts', `${LONG_TEXT} for (int i = 0; i < 5000; i++) { text.equals(text) }`],
    ['looking up long keys', `${LONG_TEXT} for (int i = 0; i < 5000; i++) { ctx.get(text) }`],
  ])('%s', (_name, source) => expect(failureOf(source).cause?.type).toBe('painless_error'))

  test.each([
    ['recursing', 'int deeper(int depth) { deeper(depth + 1) } deeper(0)'],
    ['printing a list that holds itself', "def list = []; list.add(list); ctx._source.x = '' + list"],
    ['storing a map that holds itself', 'ctx._source.me = ctx._source'],
    ['nesting brackets', `ctx._source.x = ${'('.repeat(5000)}1${')'.repeat(5000)}`],
    ['chaining operators', `ctx._source.x = 1${'+1'.repeat(30_000)}`],
  ])('%s', (_name, source) => expect(failureOf(source).cause?.message).toMatch(/too deeply/))
})

test('a request keeps the fraction of a whole parameter', () => {
  const { script } = parseJson('{"script":{"source":"7 / params.a + 7 / params.b","params":{"a":2.0,"b":2}}}')
  expect(bucketScript(parseScript(script))(new Map())).toBe(6.5)
})

test('the variables of a bucket are doubles', () => {
  const variables = new Map(Object.entries({ sum: 7, count: 2 }))
  expect(bucketScript(parseScript('params.sum / params.count'))(variables)).toBe(3.5)
  expect(bucketScript(parseScript('return null'))(variables)).toBeNull()
  expect(bucketSelector(parseScript('params.count == 2'))(variables)).toBe(true)
})

describe.each(['cosine', 'l2_norm'])('the vector functions, on a field indexed for %s', (similarity) => {
  async function searcher() {
    const { call } = await openEngine()
    const properties = { spot: { type: 'dense_vector', dims: 3, similarity } }
    await call('PUT /places', { mappings: { properties } })
    await call('POST /places/_bulk?refresh', [
      { index: { _id: 'a' } },
      { spot: [3, 0, 4] },
      { index: { _id: 'b' } },
      {},
    ])
    return async (source: string, query: object = { ids: { values: ['a'] } }) => {
      const script = { source, params: { near: [1, 2, 2], short: [1, 2] } }
      return (await call('POST /places/_search', { query: { script_score: { query, script } } })).body
    }
  }

  test.each([
    ["cosineSimilarity(params.near, 'spot') + 1.0", 1 + 11 / 15],
    ["dotProduct(params.near, 'spot')", 11],
    ["l1norm(params.near, 'spot')", 6],
    ["l2norm(params.near, 'spot')", Math.sqrt(12)],
    ["doc['spot'].vectorValue[2] + doc['spot'].magnitude", 9],
  ])('%s', async (source, score) => {
    const search = await searcher()
    expect((await search(source)).hits.max_score).toBeCloseTo(score, 5)
  })

  test('need a vector, and one of the same size', async () => {
    const search = await searcher()
    const reasonOf = ({ error }) => error.failed_shards[0].reason.caused_by.reason
    const all = { match_all: {} }
    expect(reasonOf(await search("l1norm(params.short, 'spot')"))).toMatch(/different number of dimensions/)
    expect(reasonOf(await search("l1norm(params.near, 'spot')", all))).toMatch(/doesn't have a value/)
    const { hits } = await search("doc['spot'].size() == 0 ? 0 : l1norm(params.near, 'spot')", all)
    expect(hits.hits.map((hit) => hit._score)).toEqual([6, 0])
  })
})

test('a script reads addresses and nanoseconds, and skips deleted documents', async () => {
  const { call } = await openEngine()
  await call('PUT /logs', { mappings: { properties: { from: { type: 'ip' }, at: { type: 'date_nanos' } } } })
  const entry = { from: '10.0.0.1', at: '2024-01-01T00:00:00.123456789Z' }
  await call('POST /logs/_bulk?refresh', [{ index: { _id: 'a' } }, entry, { index: { _id: 'b' } }, {}])
  await call('DELETE /logs/_doc/b?refresh')
  const { body } = await call('POST /logs/_search', {
    query: { script: { script: "doc['from'].value.startsWith('10.')" } },
    script_fields: { nanos: { script: "doc['at'].value.nano" } },
  })
  expect(body.hits.hits.map((hit) => hit.fields)).toEqual([{ nanos: [123_456_789] }])
})

test('an update script cannot change which document it is about', async () => {
  const { call } = await openEngine()
  await call('PUT /books/_doc/1', { stock: 1 })
  const { status, body } = await call('POST /books/_update/1', { script: "ctx._id = '2'; ctx._source.stock++" })
  expect([status, body.error.caused_by.reason]).toEqual([400, expect.stringContaining('[ctx._id]')])
  expect((await call('GET /books/_source/1')).body).toEqual({ stock: 1 })
})
