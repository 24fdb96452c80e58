import { expect, test } from 'vitest'
import { Random } from '../../../test/support/random.js'
import { Interner } from './interner.js'

test('it numbers strings as a map does, wherever they lie and whatever follows them', () => {
  const random = new Random(1)
  const sources = random.list(3, () => Buffer.from(random.list(300, () => random.pick([0, 0, 1, 97, 255]))).subarray(3))
  const interner = new Interner()
  const numbers = new Map()
  const [actual, expected] = [[], []]
  for (let round = 0; round < 30_000; round++) {
    const source = random.pick(sources)
    const start = random.below(source.length)
    const end = Math.min(source.length, start + random.below(15))
    const key = source.toString('hex', start, end)
    if (!numbers.has(key)) numbers.set(key, numbers.size)
    expected.push(numbers.get(key))
    actual.push(interner.intern(source, start, end))
  }
  expect(actual.join()).toBe(expected.join())
})
