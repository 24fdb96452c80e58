import { expect, test } from 'vitest'
import { Random, seeds } from '../../../test/support/random.js'
import { JavaRegex } from './java-regex.js'

function matches(pattern: string, text: string, flags?: string) {
  const regex = new JavaRegex(pattern, flags)
  const found = []
  for (const matcher = regex.matcher(text); matcher.find(); ) {
    found.push([matcher.start(), ...Array.from({ length: regex.groupCount + 1 }, (_, group) => matcher.group(group))])
  }
  return found
}

// JavaScript backtracks as Java does, and spells these the same.
const SHARED = [
  '(\\d+)-(?=\\d)',
  'a(?!b)|(b)',
  '(?<=a)(?=b)',
  '(?:(a)(?=a+b)|1)',
  '(?<![ab])(\\d)',
  'a*',
  '(?<x>a|b)+?\\s',
  '[^\\s-]+',
]

test.each(seeds(3))('it finds what a backtracking engine finds (seed %i)', (seed) => {
  const random = new Random(seed)
  for (const pattern of SHARED) {
    const text = random.list(200, () => random.pick([...'aab1-- 2é'])).join('')
    const expected = [...text.matchAll(new RegExp(pattern, 'g'))].map((match) => [
      match.index,
      ...match.map((group) => group ?? null),
    ])
    expect(matches(pattern, text), pattern).toEqual(expected)
  }
})

test("it reads Java's classes", () => {
  expect(matches('[\\p{L}&&[^a-c]]+', 'abdé1')).toEqual([[2, 'dé']])
  expect(matches('[^a[\\d]]+', 'a1-b')).toEqual([[2, '-b']])
  expect(matches('\\p{IsHan}\\p{Punct}\\u0041', '茶!A')).toEqual([[0, '茶!A']])
  expect(matches('a.', 'a.ab', 'LITERAL')).toEqual([[0, 'a.']])
})

test('a pattern that would backtrack for ever ends', () => {
  expect(matches('(a+)+b', 'a'.repeat(20_000))).toEqual([])
})

test.each(['(a)\\1', '(?>a)b', 'a++', '(?=a)ab', '(a(?=b))', '(?:a(?=b))+', 'a(?!bc)'])('%s is refused', (pattern) => {
  expect(() => new JavaRegex(pattern)).toThrow(/linear time.*not supported/)
})
