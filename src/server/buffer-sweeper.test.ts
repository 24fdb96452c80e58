import { setImmediate } from 'node:timers/promises'
import { expect, onTestFinished, test, vi } from 'vitest'
import { sweepBuffers } from './buffer-sweeper.js'

test('a dead buffer is collected at the next look', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
  onTestFinished(() => vi.useRealTimers())
  onTestFinished(sweepBuffers())
  vi.advanceTimersToNextTimer()
  const held = [new ArrayBuffer(200 << 20)]
  const buffer = new WeakRef(held[0])
  await setImmediate()
  held.pop()
  vi.advanceTimersToNextTimer()
  expect(buffer.deref()).toBeUndefined()
})
