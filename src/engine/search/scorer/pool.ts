const MAX_FREE = 16

/** Large typed arrays are slow to allocate, so scratch space is kept between searches. */
export class Pool<Item> {
  private readonly free: Item[] = []

  constructor(private readonly create: () => Item) {}

  take(): Item {
    return this.free.pop() ?? this.create()
  }

  /** The item must be as clean as a new one. One that is not given back, after an error, is simply collected. */
  give(item: Item): void {
    if (this.free.length < MAX_FREE) this.free.push(item)
  }
}
