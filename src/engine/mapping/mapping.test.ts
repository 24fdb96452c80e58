import { expect, test } from 'vitest'
import { Analyzers } from '../analysis/registry.js'
import { jsonDouble } from '../json/java-number.js'
import { parseJson } from '../json/parse.js'
import { matchesGlob } from './glob.js'
import { Mapping } from './mapping.js'
import { sourceValues, storedFields } from './source-values.js'

const contextWith = (settings = {}) => ({ analyzers: new Analyzers(undefined), setting: (name) => settings[name] })
const withField = (definition) => ({ properties: { item: definition } })
const mappingOf = (definition) => Mapping.parse(withField(definition), contextWith())
const failure = (type, words) => expect.objectContaining({ type, message: expect.stringContaining(words) })

test.each([
  [
    { type: 'text', index: 'true', analyzer: 'standard' },
    { type: 'text', analyzer: 'standard' },
  ],
  [
    { type: 'text', search_analyzer: 'simple' },
    { type: 'text', analyzer: 'default', search_analyzer: 'simple' },
  ],
  [
    { type: 'text', analyzer: 'simple', search_analyzer: 'simple' },
    { type: 'text', analyzer: 'simple' },
  ],
  [
    { type: 'keyword', ignore_above: '5', null_value: 5, copy_to: 'all' },
    { type: 'keyword', ignore_above: 5, null_value: '5', copy_to: ['all'] },
  ],
  [
    { type: 'long', coerce: true, null_value: '7' },
    { type: 'long', coerce: true, null_value: 7 },
  ],
  [
    { type: 'float', null_value: 19.99 },
    { type: 'float', null_value: 19.99 },
  ],
  [{ enabled: false }, { type: 'object', enabled: false }],
  [
    { dynamic: false, properties: { 'a.b': { type: 'byte' } } },
    { dynamic: 'false', properties: { a: { properties: { b: { type: 'byte' } } } } },
  ],
])('%j is shown as Elasticsearch shows it, and reads back the same', (definition, shown) => {
  const json = mappingOf(definition).toJson()
  expect(json).toEqual(withField(shown))
  expect(Mapping.restore(json, contextWith()).toJson()).toEqual(json)
})

test.each([
  [{}, 'No type specified'],
  [{ type: 'string' }, '[string]'],
  [{ type: 'percolator' }, 'not supported'],
  [{ type: 'keyword', analyzer: 'standard' }, 'unknown parameter [analyzer]'],
  [{ type: 'text', analyzer: 'nowhere' }, '[nowhere]'],
  [{ type: 'text', index_phrases: true }, '[index_phrases]'],
  [{ type: 'byte', null_value: 300 }, 'out of range'],
  [{ type: 'date', format: 'yyyy-bb' }, '[format]'],
  [{ type: 'text', fields: { raw: { type: 'keyword', copy_to: 'all' } } }, 'multi-field'],
])('refuses %j', (definition, words) => {
  expect(() => mappingOf(definition)).toThrow(failure('mapper_parsing_exception', words))
})

test('a merge keeps multi-fields, resets what may change, and leaves the old mapping alone', () => {
  const before = { type: 'keyword', ignore_above: 5, fields: { words: { type: 'text' } } }
  const mapping = mappingOf(before)
  const merged = mapping.merge(withField({ type: 'keyword', fields: { size: { type: 'long' } } }))
  expect(merged.toJson()).toEqual(
    withField({ type: 'keyword', fields: { size: { type: 'long' }, words: { type: 'text' } } }),
  )
  expect(mapping.toJson()).toEqual(withField(before))
})

test.each([
  [{ type: 'keyword' }, 'cannot be changed from type [text] to [keyword]'],
  [{ type: 'text', norms: false, analyzer: 'standard' }, '[analyzer] from [default] to [standard]'],
  [{ type: 'text' }, '[norms] from [false] to [true]'],
  [{ type: 'object' }, 'non object mapping'],
])('a text field cannot become %j', (update, words) => {
  const mapping = mappingOf({ type: 'text', norms: false })
  expect(() => mapping.merge(withField(update))).toThrow(failure('illegal_argument_exception', words))
})

test('limits hold for a new mapping, and not for a stored one', () => {
  const json = { properties: { 'a.b.c': { type: 'long' } } }
  for (const setting of ['index.mapping.total_fields.limit', 'index.mapping.depth.limit']) {
    expect(() => Mapping.parse(json, contextWith({ [setting]: '2' }))).toThrow('[2] has been exceeded')
    expect(Mapping.parse(json, contextWith({ [setting]: '3' })).isObject('a.b')).toBe(true)
    expect(Mapping.restore(json, contextWith({ [setting]: '2' })).isObject('a.b')).toBe(true)
  }
})

test.each([
  ['integer', { lower: 1.5, upper: 4.5 }, { min: 2, max: 4 }],
  ['integer', { lower: -1.5, upper: '-1' }, undefined],
  ['long', { lower: '9007199254740992', upper: 2n ** 63n - 1n }, { min: 2n ** 53n + 1n, max: 2n ** 63n - 2n }],
  ['long', { lower: 2n ** 63n - 1n }, undefined],
  ['double', { lower: 0, upper: 1 }, { min: Number.MIN_VALUE, max: 1 - 2 ** -53 }],
  ['date', { lower: '2024-01-01', upper: 2n ** 63n - 1n }, { min: Date.UTC(2024, 0, 2), max: 2n ** 63n - 2n }],
])('an open range on a %s holds the values inside it', (type, bounds, expected) => {
  const field = mappingOf({ type }).field('item')
  expect(field.range({ ...bounds, includeLower: false, includeUpper: false }, { now: 0 })).toEqual(expected)
})

test('values are read back from the source through dots, arrays and copies', () => {
  const properties = {
    'user.name': { type: 'text', copy_to: 'all' },
    all: { type: 'keyword', ignore_above: 3, null_value: '-', store: true },
    price: { type: 'float', store: true },
  }
  const mapping = Mapping.parse({ properties }, contextWith())
  const source = parseJson('{"user":[{"name":["Al","Mara"]}],"all":null,"user.name":1.0,"price":"19.99"}', 'verbatim')
  expect(sourceValues(mapping, mapping.field('user.name'), source)).toEqual(['Al', 'Mara', '1.0'])
  expect(storedFields(mapping, ['*'], source)).toEqual({ all: ['Al', '-', '1.0'], price: [jsonDouble(19.99)] })
})

test.each([
  ['a*c*e', 'abcde', true],
  ['ab*ba', 'aba', false],
  ['*', '', true],
  ['a.b', 'axb', false],
])('the glob %s on "%s" is %s', (pattern, name, expected) => {
  expect(matchesGlob(pattern, name)).toBe(expected)
})
