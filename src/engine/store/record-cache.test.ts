import { expect, test } from 'vitest'
import { Random } from '../../../test/support/random.js'
import { recordCache } from './record-cache.js'

test('a record comes back as it was kept, or not at all, while the ring turns', () => {
  const random = new Random(1)
  const recordAt = (file, start) => Buffer.alloc(1 + ((start * 7) % 16_000), `${file}:${start};`)
  const outcomes = { found: 0, missed: 0, wrong: 0 }
  for (let read = 0; read < 20_000; read++) {
    const [file, start] = [-1 - random.below(2), random.below(2000)]
    const expected = recordAt(file, start)
    const record = Buffer.alloc(expected.length)
    if (recordCache().find(file, start, record)) outcomes[record.equals(expected) ? 'found' : 'wrong']++
    else {
      outcomes.missed++
      recordCache().keep(file, start, expected)
    }
  }
  expect(outcomes.wrong).toBe(0)
  expect(outcomes.found).toBeGreaterThan(5000)
  expect(outcomes.missed).toBeGreaterThan(5000)
})
