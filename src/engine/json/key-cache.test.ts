import { expect, test } from 'vitest'
import { parseJson } from './parse.js'

test('keys are read as written, though many share a place in the cache', () => {
  const keys = [
    ...Array.from({ length: 5000 }, (_, number) => number.toString(36)),
    ...['', 'Aa', 'BB', 'é', 'Ã©', 'a"b', 'a\\"b', 'long'.repeat(20)],
  ]
  const text = `[${keys.map((key) => `{${JSON.stringify(key)}:1}`)}]`
  for (const parsed of [parseJson(text), parseJson(text)]) expect(parsed.flatMap(Object.keys)).toEqual(keys)
})
