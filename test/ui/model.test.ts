import { expect, test } from 'vitest'
import { exactJson } from '../../src/protocol/json.js'
import { indexPath } from '../../src/ui/model/api.js'
import { binsOf, boundsBetween, edgesAround } from '../../src/ui/model/bins.js'
import { indented, parseRequest } from '../../src/ui/model/console-request.js'
import { excerpt } from '../../src/ui/model/excerpt.js'
import { fieldsOf, labelOf } from '../../src/ui/model/fields.js'
import { asJson, asTypeScript, importCommand } from '../../src/ui/model/snippets.js'
import { addressOf, BLANK, stateOf } from '../../src/ui/model/state.js'
import { formatValue, numberStyleOf } from '../../src/ui/model/values.js'
import { HOSTILE } from './shop.js'

const fieldOf = (type: string, options = {}) => fieldsOf({ properties: { value: { type, ...options } } })[0]

test('the state comes back whole from its address', () => {
  const state = {
    view: 'console',
    index: 'a&b',
    text: `${HOSTILE} #+ `,
    values: new Map([['is.x=1', ['', 'a,b']]]),
    ranges: new Map([['__proto__', { from: '-1.5', to: '9223372036854775807', excludesTo: true }]]),
    added: ['a'],
    expanded: ['b'],
    sort: 'a:desc',
    page: 3,
    document: { id: '../1', index: 'c' },
    code: 'curl',
    consoleText: 'GET /\n{}',
  } as const
  expect(stateOf(new URL(addressOf(state), 'http://localhost'))).toEqual(state)
  expect(stateOf({ search: '?page=1e400&view=x&code=x&range.a=x&range.b=..', hash: '' })).toEqual(BLANK)
})

test.each(['_scripts', '.', '..'])('%s is not taken for an index', (name) => {
  expect(() => indexPath(name)).toThrow(/cannot be the name/)
})

test.each([
  ['long', 0, 1, 0],
  ['long', -5e14, 5e14, 0],
  ['long', 0, 2e7, 0],
  ['long', 1e14, 1e14 + 40, 1e14],
  ['double', 1e-9, 3e-9, 2e-9],
  ['double', 1e-9, 1e9, 1],
  ['date', -1, 1, 0],
  ['date', Date.parse('0001-01-01'), Date.parse('9999-12-31'), 0],
  ['date', Date.UTC(2020, 1, 29), Date.UTC(2024, 10), 0],
])('the bars of a %s from %d to %d cover it, and their bounds lead back to them', (type, min, max, median) => {
  const bins = binsOf(fieldOf(type), { min, max, median, low: min })
  const { edges } = bins
  expect([edges[0] <= min, edges.at(-1) > max, edges.length <= 35]).toEqual([true, true, true])
  for (let bar = 0; bar < edges.length - 1; bar++)
    expect(edgesAround(bins, boundsBetween(bins, bar, bar + 1))).toEqual([bar, bar + 1])
})

test('an excerpt never splits a character', () => {
  expect(excerpt(`a${'😀'.repeat(20)}`, [], 10).map(({ text }) => text)).toEqual(['a😀😀😀😀', '…'])
})

test('names and numbers are written for a reader', () => {
  expect(['in_stock', 'cityId', 'shipping.freeFrom', '_x', '价格'].map(labelOf)).toEqual([
    'In stock',
    'City ID',
    'Shipping › Free from',
    '_x',
    '价格',
  ])
  const written = (name: string, ...sample: number[]) =>
    formatValue(sample[0], fieldOf('double'), numberStyleOf(name, sample))
  expect([written('price', 1999.9, 5.25), written('built', 1999, 2024), written('user_id', 123456)]).toEqual([
    '1,999.90',
    '1999',
    '123456',
  ])
  expect(formatValue(86_400, fieldOf('date', { format: 'epoch_second' }))).toBe('1970-01-02T00:00:00.000Z')
})

test('offered code holds the request exactly', async () => {
  const body = { [HOSTILE]: [`${HOSTILE}\n\u2028\u202e\\'`, 2n ** 63n - 1n, -1.5, null], ['__proto__']: { a: {} } }
  expect(exactJson.stringify(exactJson.parse(asJson(body)))).toBe(exactJson.stringify(body))
  const [, ...program] = asTypeScript({ url: 'http://localhost', index: HOSTILE, credentials: undefined }, body).split(
    '\n',
  )
  const given: unknown[] = []
  const index = (name: string) => ({ search: (request: object) => given.push(name, request) && { hits: {} } })
  await new Function('connect', 'console', `return (async () => {${program.join('\n')}})()`)(
    () => ({ index, close() {} }),
    { log() {} },
  )
  expect(exactJson.stringify(given)).toBe(exactJson.stringify([HOSTILE, body]))
})

test('the command for a first import names the secret of a guarded server', () => {
  expect(importCommand('https://[::1]:9200', 'apiKey')).toBe(
    `limber import products.csv --at https://apikey:"$LIMBER_API_KEY"@'[::1]:9200'`,
  )
})

test('the console sends what was written', () => {
  expect(parseRequest('get books/_doc/a#b')).toMatchObject({
    method: 'GET',
    path: '/books/_doc/a%23b',
    body: undefined,
  })
  expect(parseRequest('POST /_bulk\r\n{}\r\n{"n": 1.0}')).toMatchObject({
    headers: { 'content-type': 'application/x-ndjson' },
    body: '{}\n{"n": 1.0}\n',
  })
  expect(() => parseRequest('{}')).toThrow(/Start with a method/)
  expect(() => parseRequest('DELETE /books/_doc/%2E.')).toThrow(/cannot send a path/)
  expect(indented('{"a":[1.0,18446744073709551615],"b,\\"":{}}')).toBe(
    '{\n  "a": [\n    1.0,\n    18446744073709551615\n  ],\n  "b,\\"": {}\n}',
  )
})
