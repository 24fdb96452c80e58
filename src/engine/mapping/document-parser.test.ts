import { expect, test } from 'vitest'
import { Random, seeds } from '../../../test/support/random.js'
import { Analyzers } from '../analysis/registry.js'
import { stringifyJson } from '../json/stringify.js'
import { ParsedDocument } from '../segment/parsed-document.js'
import { parseDocument } from './document-parser.js'
import { Mapping } from './mapping.js'

const context = { analyzers: new Analyzers(undefined), setting: () => undefined }
const mappingOf = (properties, root = {}) => Mapping.parse({ ...root, properties }, context)

/** The document lies between other bytes, as it does in a bulk request. */
function parse(mapping, text) {
  const bytes = Buffer.from(`}"${text}"a":1}`)
  const into = new ParsedDocument()
  const extended = parseDocument(mapping, { id: '1', bytes, start: 2, end: 2 + Buffer.byteLength(text) }, into)
  const strings = into.stringFields.map((field, slot) => [
    field.name,
    into.stringBytes[slot].toString('utf8', into.stringStarts[slot], into.stringEnds[slot]),
  ])
  const numbers = into.numberFields.map((name, slot) => [name, into.numbers[slot]])
  return { mapping: extended, values: [...strings, ...numbers] }
}

test.each([
  ['long', '9223372036854775807', 2n ** 63n - 1n],
  ['long', '"-9007199254740993.9"', -(2n ** 53n) - 1n],
  ['long', '-0', 0],
  ['integer', '" 1e2"', 100],
  ['byte', '127.9', 127],
  ['float', '19.99', Math.fround(19.99)],
  ['date', '2024', Date.UTC(2024, 0)],
  ['date', '20240305', 20240305],
  ['date', '9223372036854775807', 2n ** 63n - 1n],
  ['keyword', '1.50', '1.50'],
  ['keyword', '"a\\n\\u00e9\\ud83d\\udc4d\\\\"', 'a\né👍\\'],
])('a %s takes %s', (type, json, expected) => {
  expect(parse(mappingOf({ item: { type } }), `{"item":${json}}`).values).toEqual([['item', expected]])
})

test.each([
  ['long', '9223372036854775808'],
  ['long', '" 1"'],
  ['integer', '2147483647.5'],
  ['integer', 'true'],
  ['float', '1e39'],
  ['boolean', '1'],
  ['date', '"2024-02-30"'],
  ['text', '{}'],
  ['object', '[1]'],
])('a %s refuses %s', (type, json) => {
  const failure = { type: 'document_parsing_exception', message: expect.stringContaining('[item]') }
  expect(() => parse(mappingOf({ item: { type } }), `{"item":${json}}`)).toThrow(expect.objectContaining(failure))
})

test.each([
  ['{"a":1,"a":2}', 'Duplicate field'],
  ['{"a":1,"\\u0061":2}', 'Duplicate field'],
  ['{"other":{"b":1,"b":2}}', 'Duplicate field'],
  [`{"${'k'.repeat(300)}":1,"${'k'.repeat(300)}":1}`, 'Duplicate field'],
  ['{"a.b":1}', 'failed to parse field [a]'],
  ['{"x..y":1}', 'only whitespace'],
  ['{"_id":1}', 'metadata field'],
  ['{"a":1}{}', 'extra data'],
  ['{', 'end of file'],
  ['[]', 'must start with an object'],
])('refuses document %#', (text, words) => {
  const mapping = mappingOf({ a: { type: 'long' } }, { dynamic: false })
  parse(mapping, '{"a":1}')
  expect(() => parse(mapping, text)).toThrow(words)
})

test.each([{ type: 'keyword' }, { type: 'text', analyzer: 'keyword' }])('%j refuses an immense term', (item) => {
  const mapping = mappingOf({ item })
  expect(parse(mapping, `{"item":"${'x'.repeat(32_766)}"}`).values).toHaveLength(1)
  expect(() => parse(mapping, `{"item":"${'é'.repeat(16_384)}"}`)).toThrow('failed to parse field [item]')
})

test('new fields take the type of their first value', () => {
  const text = '{"a.b":[null,1,2.5],"a":{"c":"2024-01"},"none":[],"__proto__":{"constructor":true},"year":"2024"}'
  const { mapping } = parse(mappingOf({}), text)
  const types = mapping.fields('*').map((field) => `${field.name} ${field.type}`)
  expect(types).toEqual(['a.b long', 'a.c date', '__proto__.constructor boolean', 'year text', 'year.keyword keyword'])
  expect(stringifyJson(mapping.toJson())).toContain('"__proto__":{"properties":{"constructor":{"type":"boolean"}}}')
  expect(parse(mapping, text).mapping).toBe(mapping)
})

test('dynamic is inherited until an object overrides it', () => {
  const mapping = mappingOf(
    { open: { type: 'object', dynamic: true }, shut: { type: 'object' } },
    { dynamic: 'strict' },
  )
  expect(parse(mapping, '{"open":{"in":{"x":1}}}').values).toEqual([['open.in.x', 1]])
  expect(() => parse(mapping, '{"shut":{"x":null}}')).toThrow('dynamic introduction of [x] within [shut]')
})

test('a value reaches multi-fields and copies, or is noted as ignored', () => {
  const mapping = mappingOf({
    code: { type: 'keyword', ignore_above: 1, copy_to: 'all.codes', fields: { size: { type: 'long' } } },
  })
  expect(parse(mapping, '{"code":12}').values).toEqual([
    ['_ignored', 'code'],
    ['code.size', 12],
    ['all.codes', 12],
  ])
})

test.each(seeds(3))('keys are matched in any order and spelling (seed %i)', (seed) => {
  const random = new Random(seed)
  const names = ['a', 'ab', 'abc', 'é', 'say "hi"', 'b']
  const mapping = mappingOf(Object.fromEntries(names.map((name) => [name, { type: 'keyword' }])))
  for (let round = 0; round < 500; round++) {
    const keys = new Set(random.list(random.below(6), () => random.pickSkewed(names)))
    const entries = [...keys].map((key) => [
      key,
      random.list(random.below(300), () => random.pick([...'x"\\\né\u0001'])).join(''),
    ])
    const text = JSON.stringify(Object.fromEntries(entries), null, random.pick([0, 0, 1]))
    expect(parse(mapping, text).values).toEqual(entries)
  }
})
