import { getHeapStatistics } from 'node:v8'
import { javaError } from './failure.js'

// A script runs on the application's own thread and heap, so each run has one budget for both time and memory. A unit
// is about four bytes kept, one item looked at, or one expression worked out.

const UNITS_PER_RUN = 100_000_000
const UNITS_PER_STEP = 10
const UNITS_PER_CALL = 100
const UNITS_PER_EXCEPTION = 1000
/** Memory costs more in a small heap, so that a run takes no more than about a quarter of it. */
const SCARCITY = Math.ceil(2 ** 31 / getHeapStatistics().heap_size_limit)
const UNITS_PER_ITEM = 16 * SCARCITY
const CHARACTERS_PER_UNIT = 4 / SCARCITY

/** The type of the errors that a script cannot catch. */
export const LIMIT_ERROR = 'painless_error'

let remaining = UNITS_PER_RUN

export function resetBudget(): void {
  remaining = UNITS_PER_RUN
}

export function unitsSpent(): number {
  return UNITS_PER_STEP + UNITS_PER_RUN - remaining
}

export function spend(units: number): void {
  remaining -= units
  if (remaining < 0) throw javaError(LIMIT_ERROR, 'The script used more time or memory than one run is allowed.')
}

/** For a turn of a loop, or a call of a method or a lambda. */
export function spendOnStep(): void {
  spend(UNITS_PER_STEP)
}

/** For a call of one of the script's own functions, by which it could go round without a loop. */
export function spendOnCall(): void {
  spend(UNITS_PER_CALL)
}

/** For an exception that the script catches. Making and throwing one takes as long as a thousand expressions. */
export function spendOnException(): void {
  spend(UNITS_PER_EXCEPTION)
}

/** For a text that is compared with another, which goes at the speed of memory. */
export function spendOnComparing(text: string): void {
  spend(text.length >>> 6)
}

/** Call it before the items are made. */
export function spendOnItems(count: number): void {
  spend(count * UNITS_PER_ITEM)
}

/** For text that is searched, or about to be made. */
export function spendOnText(length: number): void {
  spend(Math.ceil(length / CHARACTERS_PER_UNIT))
}
