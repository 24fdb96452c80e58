import { expect, test } from 'vitest'
import { parseJson } from '../../src/engine/json/parse.js'
import { differences } from './compare.js'

const differ = (expected, actual) =>
  [...differences(parseJson(expected, 'verbatim'), parseJson(actual, 'verbatim'), false)].length > 0

test.each([
  ['{"a":1}', '{"a":1,"b":2}'],
  ['{"a":"<any>"}', '{}'],
  ['[1,2]', '[2,1]'],
  ['[1]', '[1,1]'],
  ['1000000', '1000001'],
  ['9007199254740993', '9007199254740992'],
  ['1.0', '1.001'],
  ['true', '1'],
  ['null', '{}'],
  ['{"_source":{"a":1.5}}', '{"_source":{"a":1.5000001}}'],
  ['"<error a>"', '{"type":"b","root_cause":[{"type":"c"}]}'],
])('%s differs from %s', (expected, actual) => {
  expect(differ(expected, actual)).toBe(true)
})

test.each([
  ['{"a":"<any>"}', '{"a":null}'],
  ['1.5', '1.5000001'],
  ['2.0', '2'],
  ['"<error c>"', '{"type":"b","caused_by":{"type":"c"}}'],
])('%s agrees with %s', (expected, actual) => {
  expect(differ(expected, actual)).toBe(false)
})
