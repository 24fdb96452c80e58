import type { KeyValues, Position } from './change-source.js'

export interface Batch {
  /** By table: the watched columns of each row that changed, from before the change and from after it. */
  readonly changed: Map<string, KeyValues[]>
  /** Tables in which any row may have changed. */
  readonly replaced: Set<string>
  changes: number
  /** When the latest of the changes was committed. */
  committedAt: number
  /** Once this batch is written, so is all before this position. Changes after it may be in the batch too. */
  position: Position | undefined
}

const CAPACITY = 4000

/** Stands between a feed and the loop. The feed stops reading while it is full, even in the middle of a transaction. */
export class ChangeBuffer {
  private batch = emptyBatch()
  private failure: { readonly error: unknown } | undefined
  private onRoom: (() => void) | undefined
  private onNews: (() => void) | undefined

  get isFull(): boolean {
    return this.batch.changes >= CAPACITY
  }

  /** An insert or a delete has one image of its row, and an update may have two. */
  add(table: string, committedAt: number, images: readonly KeyValues[]): void {
    const known = this.batch.changed.get(table)
    if (known) known.push(...images)
    else this.batch.changed.set(table, [...images])
    this.count(committedAt)
  }

  /** For a truncation, and for any change whose rows the log does not name. */
  replace(table: string, committedAt: number): void {
    this.batch.replaced.add(table)
    this.count(committedAt)
  }

  /** Every change before the position has been added. */
  reach(position: Position): void {
    if (this.failure) return
    this.batch.position = position
    this.wake()
  }

  fail(error: unknown): void {
    this.failure ??= { error }
    this.wake()
  }

  /** Calls back once, when the batch is next taken. */
  whenEmptied(resume: () => void): void {
    this.onRoom = resume
  }

  take(): Batch {
    if (this.failure) throw this.failure.error
    const { batch, onRoom } = this
    this.batch = emptyBatch()
    this.onRoom = undefined
    onRoom?.()
    return batch
  }

  /** Resolves when there is something to take, on `wake`, or after the time. */
  async awaitNews(milliseconds: number): Promise<void> {
    if (this.batch.changes > 0 || this.batch.position || this.failure) return
    let timer: NodeJS.Timeout | undefined
    await new Promise<void>((resolve) => {
      this.onNews = resolve
      timer = setTimeout(resolve, milliseconds)
    })
    clearTimeout(timer)
  }

  wake(): void {
    this.onNews?.()
    this.onNews = undefined
  }

  private count(committedAt: number): void {
    this.batch.changes++
    this.batch.committedAt = committedAt
    this.wake()
  }
}

function emptyBatch(): Batch {
  return { changed: new Map(), replaced: new Set(), changes: 0, committedAt: 0, position: undefined }
}
