import { setImmediate } from 'node:timers/promises'

/** How long the engine may hold the application's event loop before it gives others a turn. */
const SLICE_MS = 8

/** Long work that does no I/O. It yields wherever it can be paused, which should be every millisecond or so. */
export type Sliced<Result> = Generator<void, Result, void>

/** Whoever may give up on some work. */
export interface Abortable {
  readonly signal: AbortSignal | undefined
}

/** Runs the work, pausing for the event loop between slices. Short work ends without a pause. */
export async function runInSlices<Result>(work: Sliced<Result>, caller?: Abortable): Promise<Result> {
  let sliceEnd = performance.now() + SLICE_MS
  for (;;) {
    const step = work.next()
    if (step.done) return step.value
    if (performance.now() < sliceEnd) continue
    await setImmediate()
    caller?.signal?.throwIfAborted()
    sliceEnd = performance.now() + SLICE_MS
  }
}

export function runAtOnce<Result>(work: Sliced<Result>): Result {
  for (;;) {
    const step = work.next()
    if (step.done) return step.value
  }
}
