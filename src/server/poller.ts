import { availableParallelism } from 'node:os'

/** Waking a sleeping core can take longer than a search does. Past this wait, it no longer matters much. */
const POLL_MS = 1

/**
 * Keeps the event loop awake for a moment after a reply, while a client sends its requests back to back. As in the
 * kernel's halt polling, one longer wait turns it off, so a server with little to do spends nothing on it.
 */
export class Poller {
  /** On a single core, polling would only keep the client from running. */
  private readonly isUseful = availableParallelism() > 1
  private repliedAt = -Infinity
  private isExpecting = false
  private isPolling = false

  noteRequest(): void {
    this.isExpecting = this.isUseful && performance.now() - this.repliedAt < POLL_MS
  }

  noteReply(): void {
    this.repliedAt = performance.now()
    if (this.isExpecting && !this.isPolling) this.poll()
  }

  private readonly poll = (): void => {
    this.isPolling = performance.now() - this.repliedAt < POLL_MS
    if (this.isPolling) setImmediate(this.poll)
  }
}
