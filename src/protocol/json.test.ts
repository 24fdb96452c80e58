import { expect, test } from 'vitest'
import { exactJson } from './json.js'

test.each<[string, unknown]>([
  ['9007199254740991', 9007199254740991],
  ['9007199254740993', 9007199254740993n],
  ['[-9223372036854775808,18446744073709551615]', [-(2n ** 63n), 2n ** 64n - 1n]],
  [
    '{"a":"x:9007199254740993 \\" 9007199254740993","b":9007199254740993}',
    { a: 'x:9007199254740993 " 9007199254740993', b: 9007199254740993n },
  ],
  ['[0.12345678901234568,null]', [0.12345678901234568, null]],
])('%s goes both ways', (text, value) => {
  expect(exactJson.parse(text)).toEqual(value)
  expect(exactJson.stringify(value)).toBe(text)
})

test('a long run of digits with a point or an exponent is a double', () => {
  expect(exactJson.parse('[9007199254740992.0, 9007199254740992e1]')).toEqual([2 ** 53, 10 * 2 ** 53])
})

test('__proto__ is a key like any other', () => {
  const text = '{"__proto__":{"a":9007199254740993}}'
  expect(exactJson.stringify(exactJson.parse(text))).toBe(text)
})

test('typed arrays are arrays, and what would become null is refused', () => {
  expect(exactJson.stringify({ at: new Float32Array([0.5, 2]) })).toBe('{"at":[0.5,2]}')
  expect(() => exactJson.stringify({ size: Number.POSITIVE_INFINITY })).toThrow('"size" is Infinity')
  expect(() => exactJson.stringify({ at: new Date('never') })).toThrow('"at" is an invalid date')
})
