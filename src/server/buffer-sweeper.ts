const LOOK_EVERY_MS = 1000
const TOLERATED_BYTES = 12 << 20
/** V8 starts a collection when the memory outside its heap has grown by this much. */
const PRESSURE_BYTES = 64 << 20

/**
 * The arrays of merged segments lie outside the heap, and V8 lets 64 MB of those die before it collects for their sake.
 * The system's allocator then keeps that peak for good. A server has the process to itself, so it collects sooner: that
 * takes some milliseconds, as its heap is small. Returns what ends it.
 */
export function sweepBuffers(): () => void {
  let least = Infinity
  const timer = setInterval(() => {
    const held = process.memoryUsage().arrayBuffers
    least = Math.min(least, held)
    if (held - least < TOLERATED_BYTES) return
    // Never touched, this takes no real memory. A call of `gc` would also throw away the compiled code of indexing.
    Buffer.allocUnsafeSlow(PRESSURE_BYTES)
    // The memory is freed later, so only the next look shows what is left.
    least = Infinity
  }, LOOK_EVERY_MS).unref()
  return () => clearInterval(timer)
}
