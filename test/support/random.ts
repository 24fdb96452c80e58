/** A seeded source of random choices (mulberry32), so that a failing test can be run again. */
export class Random {
  private state: number

  constructor(seed: number) {
    this.state = seed >>> 0
  }

  /** From 0 up to, and not including, 1. */
  fraction(): number {
    this.state = (this.state + 0x6d2b79f5) | 0
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1)
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61)
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit)
  }

  /** Both ends included. */
  between(min: number, max: number): number {
    return min + this.below(max - min + 1)
  }

  chance(probability: number): boolean {
    return this.fraction() < probability
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)]
  }

  /** Favours the first items, as text favours its common words. */
  pickSkewed<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.fraction() ** 3 * items.length)]
  }

  list<Item>(length: number, draw: (place: number) => Item): Item[] {
    return Array.from({ length }, (_, place) => draw(place))
  }
}

/** The seeds 1 to `count`, for `test.each`. */
export function seeds(count: number): number[] {
  return Array.from({ length: count }, (_, place) => place + 1)
}
