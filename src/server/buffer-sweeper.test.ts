import { setImmediate, setTimeout } from 'node:timers/promises'
import { expect, onTestFinished, test, vi } from 'vitest'
import { sweepBuffers } from './buffer-sweeper.js'

test('a dead buffer is collected after the next look', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
  onTestFinished(() => vi.useRealTimers())
  onTestFinished(sweepBuffers())
  vi.advanceTimersToNextTimer()
  const buffer = new WeakRef(new ArrayBuffer(20 << 20))
  await setImmediate()
  vi.advanceTimersToNextTimer()
  // A look at the buffer during a collection would keep it alive.
  await setTimeout(2000)
  expect(buffer.deref()?.byteLength).toBeUndefined()
})
