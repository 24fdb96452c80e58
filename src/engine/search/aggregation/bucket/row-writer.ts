import { BATCH_CAPACITY } from '../../scorer/batch.js'
import { valueRows } from '../values/value-rows.js'
import type { BucketTable } from './bucket-table.js'

/** For aggregations whose buckets overlap, so that one batch may give any number of rows. Use it for one batch. */
export class RowWriter {
  private readonly rows = valueRows.take().own()

  constructor(
    private readonly table: BucketTable,
    /** Raise it before adding a slot that is not below it. */
    public slotCount: number,
  ) {}

  add(doc: number, enclosing: number, slot: number): void {
    const { rows } = this
    if (rows.count === BATCH_CAPACITY) this.flush()
    rows.docs[rows.count] = doc
    rows.buckets[rows.count] = enclosing
    rows.slots[rows.count++] = slot
  }

  close(): void {
    this.flush()
    valueRows.give(this.rows)
  }

  private flush(): void {
    this.table.add(this.rows, this.slotCount)
    this.rows.count = 0
  }
}
