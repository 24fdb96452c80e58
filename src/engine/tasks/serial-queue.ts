/** Runs tasks one at a time, in the order given. A task that fails does not stop the next. */
export class SerialQueue {
  private tail: Promise<unknown> = Promise.resolve()

  run<Result>(task: () => Result | Promise<Result>): Promise<Result> {
    const result = this.tail.then(task)
    this.tail = result.catch(() => undefined)
    return result
  }

  /** Resolves when the tasks given so far have ended. */
  async idle(): Promise<void> {
    await this.tail
  }
}
