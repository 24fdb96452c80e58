import { setImmediate, setTimeout } from 'node:timers/promises'

/** While searches or writes come at least this often, upkeep takes one slice in each period, and so about a quarter of the time. */
const PERIOD_MS = 12

let lastRequestAt = -Infinity
let lastTurn: Promise<void> = Promise.resolve()

/** Each caller gets a turn of the event loop to itself, so however much work is under way, its slices never add up. */
export function nextTurn(): Promise<void> {
  lastTurn = lastTurn.then(() => setImmediate())
  return lastTurn
}

export function noteRequest(): void {
  lastRequestAt = performance.now()
}

/** What a merge or a commit awaits between its slices. Most requests then never have to wait behind one. */
export async function giveWay(): Promise<void> {
  if (performance.now() - lastRequestAt < PERIOD_MS) await setTimeout(PERIOD_MS)
  await nextTurn()
}
