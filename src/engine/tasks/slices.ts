import { nextTurn } from './turns.js'

/** How long the engine may hold the application's event loop before it gives others a turn. */
const SLICE_MS = 4

/** Long work. It yields wherever it can be paused, which should be every millisecond or so. See also `waitFor`. */
export type Sliced<Result> = Generator<Promise<unknown> | undefined, Result, void>

/** Whoever may give up on some work. */
export interface Abortable {
  readonly signal: AbortSignal | undefined
}

/** Runs the work, pausing for the event loop between slices. Short work ends without a pause. */
export async function runInSlices<Result>(
  work: Sliced<Result>,
  caller?: Abortable,
  pause: () => Promise<void> = nextTurn,
): Promise<Result> {
  let sliceEnd = performance.now() + SLICE_MS
  for (;;) {
    const step = work.next()
    if (step.done) return step.value
    if (!step.value && performance.now() < sliceEnd) continue
    await (step.value ?? pause())
    caller?.signal?.throwIfAborted()
    sliceEnd = performance.now() + SLICE_MS
  }
}

/** Pauses the work until the promise settles. If that rejects, so does `runInSlices`. */
export function* waitFor<Result>(promise: Promise<Result>): Sliced<Result> {
  const results: Result[] = []
  yield promise.then((result) => results.push(result))
  return results[0]
}

/** For work that never waits. */
export function runAtOnce<Result>(work: Sliced<Result>): Result {
  for (;;) {
    const step = work.next()
    if (step.done) return step.value
  }
}
