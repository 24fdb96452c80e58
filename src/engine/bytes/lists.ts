// Two classes, and not one generic class, so that each `push` only ever sees one kind of array and stays fast.

/** Small enough that V8 keeps the array on its own heap, where allocating is cheap. */
const FIRST_BYTES = 64

/** 32-bit integers in an array that grows. */
export class IntList {
  /** Valid up to `length`. A push may replace it. */
  items = new Int32Array(FIRST_BYTES / 4)
  length = 0

  push(value: number): void {
    if (this.length === this.items.length) this.reserve(1)
    this.items[this.length++] = value
  }

  /** Makes room for `extra` more items. */
  reserve(extra: number): void {
    if (this.length + extra <= this.items.length) return
    const larger = new Int32Array(Math.max(this.length + extra, this.items.length * 2))
    larger.set(this.items)
    this.items = larger
  }

  dropFirst(count: number): void {
    if (count < this.length) this.items.copyWithin(0, count, this.length)
    this.length -= count
  }

  copy(): Int32Array {
    return this.items.slice(0, this.length)
  }
}

/** Doubles in an array that grows. */
export class DoubleList {
  /** Valid up to `length`. A push may replace it. */
  items = new Float64Array(FIRST_BYTES / 8)
  length = 0

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Float64Array(this.length * 2)
      larger.set(this.items)
      this.items = larger
    }
    this.items[this.length++] = value
  }
}
