import { expect, test } from 'vitest'
import { backOff } from './retry.js'

test('the wait doubles up to its cap, with jitter', () => {
  for (const [retry, ceiling] of [
    [1, 100],
    [3, 400],
    [30, 5000],
  ]) {
    const waits = Array.from({ length: 50 }, () => backOff(retry, {}))
    expect(Math.min(...waits)).toBeGreaterThanOrEqual(ceiling / 2)
    expect(Math.max(...waits)).toBeLessThanOrEqual(ceiling)
    expect(new Set(waits).size).toBeGreaterThan(1)
  }
})

test('Retry-After is obeyed, within the cap', () => {
  expect([backOff(1, {}, '2'), backOff(1, {}, '600')]).toEqual([2000, 5000])
})
