import { EngineError } from '../engine/errors.js'

const MAX_REQUESTS = 1000
/** Room for two bodies of the largest size, and for the small ones that arrive beside them. */
const MAX_HELD_BYTES = 256 * 1024 * 1024

/** Counts the requests under way and the bytes that they hold, so that too many get a 429 and memory stays bounded. */
export class Admission {
  private requests = 0
  private bytes = 0

  enter(): void {
    if (this.requests >= MAX_REQUESTS) throw overloaded(`${MAX_REQUESTS} requests are under way`)
    this.requests++
  }

  hold(bytes: number): void {
    if (this.bytes + bytes > MAX_HELD_BYTES) throw overloaded(`the requests under way hold ${this.bytes >> 20} MB`)
    this.bytes += bytes
  }

  /** Once for each `enter` that did not throw, with all that was held since. */
  leave(heldBytes: number): void {
    this.requests--
    this.bytes -= heldBytes
  }
}

function overloaded(why: string): EngineError {
  const reason = `The server is overloaded: ${why}. Nothing of this one was applied, so wait and send it again.`
  return new EngineError('es_rejected_execution_exception', reason, { status: 429 })
}
