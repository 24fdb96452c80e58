import type { BulkItem } from './bulk-item.js'
import { moveOffPage } from './line-pages.js'

/**
 * The items that have not ended. Of the writes to one id, only the earliest is ever ready or under way: the rest wait
 * in a chain behind it. That alone keeps their order, whatever the workers and the retries do.
 */
export class BulkQueue {
  /** Of every item that has not ended, wherever it is. */
  heldBytes = 0
  readyBytes = 0
  private ready: BulkItem[] = []
  private readonly latestById = new Map<string | undefined, BulkItem>()

  get hasReady(): boolean {
    return this.ready.length > 0
  }

  push(item: BulkItem): void {
    this.heldBytes += item.bytes
    const earlier = item.ownsId ? undefined : this.latestById.get(item.id)
    if (!item.ownsId) this.latestById.set(item.id, item)
    if (earlier) {
      earlier.successor = item
      moveOffPage(item)
    } else {
      this.makeReady(item)
    }
  }

  /** As many ready items as fit, and one at least. */
  take(maxBytes: number): BulkItem[] {
    let length = 1
    let bytes = this.ready[0].bytes
    while (length < this.ready.length && bytes + this.ready[length].bytes <= maxBytes)
      bytes += this.ready[length++].bytes
    this.readyBytes -= bytes
    return this.ready.splice(0, length)
  }

  /** Returns whether that made another item ready. */
  end(item: BulkItem): boolean {
    this.heldBytes -= item.bytes
    if (item.successor) this.makeReady(item.successor)
    else if (!item.ownsId) this.latestById.delete(item.id)
    return item.successor !== undefined
  }

  private makeReady(item: BulkItem): void {
    this.ready.push(item)
    this.readyBytes += item.bytes
  }
}
