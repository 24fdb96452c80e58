import { setImmediate, setTimeout } from 'node:timers/promises'

/** While searches come at least this often, upkeep takes one slice in each period, and so about a quarter of the time. */
const PERIOD_MS = 24

let lastSearchAt = -Infinity

export function noteSearch(): void {
  lastSearchAt = performance.now()
}

/** What a merge or a commit awaits between its slices. Most searches then never have to wait behind one. */
export function giveWay(): Promise<void> {
  return performance.now() - lastSearchAt < PERIOD_MS ? setTimeout(PERIOD_MS) : setImmediate()
}
