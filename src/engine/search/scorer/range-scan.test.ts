import { expect, test } from 'vitest'
import { Random } from '../../../../test/support/random.js'
import { Batch } from './batch.js'
import { scanRange } from './range-scan.js'

test('a scan of any length lists what a filter does', () => {
  const random = new Random(1)
  const edges = [Number.NaN, -Infinity, Infinity, -0, 0, 2 ** 53]
  const draw = () => (random.chance(0.2) ? random.pick(edges) : random.between(-20, 20) / 4)
  const values = Float64Array.from({ length: 7000 }, draw)
  for (let round = 0; round < 200; round++) {
    const from = random.below(1000)
    const to = from + random.below(random.pick([10, 300, 6000]))
    const [min, max] = [draw(), draw()]
    const batch = new Batch()
    batch.docs[batch.count++] = -7
    scanRange(values, from, to, min, max, batch)
    const expected = [...values.keys()].slice(from, to).filter((doc) => values[doc] >= min && values[doc] <= max)
    expect(batch.docs.subarray(0, batch.count).join()).toBe([-7, ...expected].join())
  }
})
