import { expect, test } from 'vitest'
import { Random } from '../../../test/support/random.js'
import { shortestFloat } from '../../protocol/shortest-float.js'
import { stringifyJson } from './stringify.js'

test('the shortest spelling of a float is the one that trying each precision finds', () => {
  const random = new Random(1)
  const slowly = (value) =>
    [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits))).find((one) => Math.fround(one) === value)
  const drawn = random.list(50_000, () => (random.fraction() - 0.2) * 10 ** random.between(-5, 8))
  const floats = [...drawn, ...drawn.map((value) => Number(value.toPrecision(3))), 0.001, 1000, 99_999.99].map(
    Math.fround,
  )
  expect(floats.filter((value) => shortestFloat(value) !== slowly(value))).toEqual([])
})

test('ordinary values are written as JSON.stringify writes them', () => {
  const texts = ['', 'plain', 'a"b', 'a\\b', '\n', '\u007f', '茶', '🍵', '\ud83c', 'long '.repeat(9)]
  const value = [
    texts,
    {},
    [[]],
    { left: undefined },
    Object.fromEntries(texts.map((text) => [text, [-0.5, null, true]])),
  ]
  expect(stringifyJson(value)).toBe(JSON.stringify(value))
})
