import { expect, test } from 'vitest'
import { Random } from '../../../test/support/random.js'
import { RepeatedIds } from './repeated-ids.js'

test.each([700, 10_000])('repeats are counted as a set counts them, in runs of %i', async (runLength) => {
  const random = new Random(runLength)
  const ids = random.list(2000, () => `sku-${random.below(1500)}`)
  const repeats = new RepeatedIds(runLength)
  for (const [place, id] of ids.entries()) {
    repeats.add(id, place + 1)
    if (repeats.isFull) await repeats.spill()
  }
  expect(await repeats.count()).toBe(ids.length - new Set(ids).size)
  await repeats.close()
})
