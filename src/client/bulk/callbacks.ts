import { isThenable } from '../../protocol/built-ins.js'

/** Calls users' callbacks so that none can break the caller's books, and keeps track of those still running. */
export class Callbacks {
  private readonly running = new Set<Promise<unknown>>()

  constructor(private readonly onError: (reason: unknown) => void) {}

  run<Value>(callback: ((value: Value) => unknown) | undefined, value: Value): void {
    try {
      const result = callback?.(value)
      if (!isThenable(result)) return
      const watched: Promise<unknown> = Promise.resolve(result)
        .catch(this.onError)
        .finally(() => this.running.delete(watched))
      this.running.add(watched)
    } catch (reason) {
      this.onError(reason)
    }
  }

  async settled(): Promise<void> {
    await Promise.all(this.running)
  }
}
