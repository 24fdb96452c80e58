import type { FilteredText } from '../parts.js'

/** A text with some stretches replaced, which remembers how far each replacement has shifted what follows it. */
export class RewrittenText implements FilteredText {
  private written = ''
  private consumed = 0
  /** From each of these offsets on, the original offset is greater by the shift at the same place. */
  private readonly offsets: number[] = [-1]
  private readonly shifts: number[] = [0]

  constructor(private readonly original: string) {}

  get text(): string {
    return this.written + this.original.slice(this.consumed)
  }

  /** Stretches are replaced from left to right. What a longer replacement adds maps to the stretch's last character. */
  replace(start: number, end: number, replacement: string): void {
    this.written += this.original.slice(this.consumed, start) + replacement
    this.consumed = end
    const { length } = this.written
    const growth = replacement.length - (end - start)
    if (growth < 0) this.shiftFrom(length, end - length)
    for (let offset = length - growth; offset < length; offset++) this.shiftFrom(offset, end - 1 - offset)
  }

  originalOffset(offset: number): number {
    let [low, high] = [0, this.offsets.length - 1]
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if (this.offsets[middle] <= offset) low = middle
      else high = middle - 1
    }
    return Math.max(0, offset + this.shifts[low])
  }

  private shiftFrom(offset: number, shift: number): void {
    this.offsets.push(offset)
    this.shifts.push(shift)
  }
}
