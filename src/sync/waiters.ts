interface Waiter {
  /** How far the log must be written. Unknown until a session has asked the database. */
  head: bigint | undefined
  readonly resolve: () => void
  readonly reject: (reason: unknown) => void
}

/** The callers of `caughtUp`. They outlive sessions. */
export class Waiters {
  private waiting: Waiter[] = []
  private end: { readonly reason: unknown } | undefined

  get hasNew(): boolean {
    return this.waiting.some(({ head }) => head === undefined)
  }

  add(): Promise<void> {
    if (this.end) return Promise.reject(this.end.reason)
    return new Promise((resolve, reject) => this.waiting.push({ head: undefined, resolve, reject }))
  }

  /** Gives the head to those who were waiting before it was asked for. */
  async place(askHead: () => Promise<bigint>): Promise<void> {
    const fresh = this.waiting.filter(({ head }) => head === undefined)
    if (fresh.length === 0) return
    const head = await askHead()
    for (const waiter of fresh) waiter.head = head
  }

  /** A new session may face another log. */
  forgetPlaces(): void {
    for (const waiter of this.waiting) waiter.head = undefined
  }

  /** If any wait for no more than this, makes the writes searchable and lets them go. */
  async serve(order: bigint, makeSearchable: () => Promise<unknown>): Promise<void> {
    const served = this.waiting.filter(({ head }) => head !== undefined && head <= order)
    if (served.length === 0) return
    await makeSearchable()
    this.waiting = this.waiting.filter((waiter) => !served.includes(waiter))
    for (const { resolve } of served) resolve()
  }

  close(reason: unknown): void {
    this.end = { reason }
    for (const { reject } of this.waiting.splice(0)) reject(reason)
  }
}
