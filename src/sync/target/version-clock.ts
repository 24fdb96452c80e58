/**
 * Gives each read of the database a version, which the writes made from it carry. The index keeps the highest, so a
 * write that arrives late, from a request that timed out or from a process that was killed, cannot undo a newer one.
 */
export class VersionClock {
  constructor(public latest = 0) {}

  /** To be called before the read. */
  next(): number {
    this.latest = Math.max(this.latest + 1, Date.now())
    return this.latest
  }

  /** Another machine's clock may be ahead of ours. */
  passed(version: number): void {
    this.latest = Math.max(this.latest, version)
  }
}
