import type { OpenFile } from './file-system.js'
import { PageRun, type PageTable } from './page-run.js'
import { recordCache } from './record-cache.js'
import type { RecordBytes } from './storage.js'

let filesOpened = 0

/** The records of a file, as one stretch of bytes. They lie in several runs if a merge copied them from other files. */
export class FileRecords implements RecordBytes {
  readonly length: number = 0
  readonly runs: readonly PageRun[]
  /** Where each run's records begin, with their total length at the end. */
  private readonly starts = [0]
  /** Unlike a path or a descriptor, it is never used again, so a closed file's records need no evicting. */
  private readonly numberInCache = ++filesOpened

  constructor(
    private readonly file: OpenFile,
    path: string,
    tables: readonly PageTable[],
  ) {
    this.runs = tables.map((table) => new PageRun(file, path, table))
    for (const { length } of tables) {
      this.length += length
      this.starts.push(this.length)
    }
  }

  read(start: number, end: number): Buffer {
    const { runs, starts } = this
    const records = Buffer.allocUnsafe(end - start)
    if (recordCache().find(this.numberInCache, start, records)) return records
    for (let run = 0, from = start; from < end; run++) {
      const to = Math.min(end, starts[run + 1])
      if (to <= from) continue
      runs[run].read(from - starts[run], to - starts[run], records, from - start)
      from = to
    }
    recordCache().keep(this.numberInCache, start, records)
    return records
  }

  close(): void {
    this.file.close()
  }
}
