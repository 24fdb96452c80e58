import { getHeapStatistics, setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

const LOOK_EVERY_MS = 1000
const TOLERATED_BYTES = 12 << 20

/**
 * The arrays of merged segments lie outside the heap, and V8 lets 64 MB of those die before it collects for their sake.
 * The system's allocator then keeps that peak for good. A server has the process to itself, so it collects sooner: that
 * takes some milliseconds, as its heap is small. Returns what ends it.
 */
export function sweepBuffers(): () => void {
  let collect: (() => void) | undefined
  let least = Infinity
  const timer = setInterval(() => {
    const held = getHeapStatistics().external_memory
    least = Math.min(least, held)
    if (held - least < TOLERATED_BYTES) return
    collect ??= exposeCollector()
    collect()
    // The memory is freed on another thread, so only the next look shows what is left.
    least = Infinity
  }, LOOK_EVERY_MS).unref()
  return () => clearInterval(timer)
}

function exposeCollector(): () => void {
  setFlagsFromString('--expose-gc')
  return runInNewContext('gc')
}
