import { crc32 } from 'node:zlib'
import { damagedFile, HEADER_BYTES } from './file-header.js'
import type { OpenFile } from './file-system.js'
import { PAGE_BYTES, PageUnpacker } from './page-codec.js'

/** Says how a run of records was cut into pages. Each page is compressed alone, and has a checksum of its own. */
export type PageTable = {
  /** Where the run begins, counted from the end of the file's header. */
  readonly position: number
  /** Of the records before they were compressed. */
  readonly length: number
  readonly dictionary: Uint8Array
  /** Page `n` lies from `offsets[n]` to `offsets[n + 1]`, counted from `position`. */
  readonly offsets: Int32Array
  readonly checksums: Int32Array
}

/** The unpacker reads a little past a page's end. */
const SLACK = 4
const COPIED_PAGES = 512

/** Serves the reads of a record or two, which are done with it before the next begins. */
const scratch = Buffer.allocUnsafeSlow(8 * PAGE_BYTES)

/** Pages of a file that share one dictionary. */
export class PageRun {
  private unpacker: PageUnpacker | undefined
  /** The page that was expanded last, as far as it was. Records are often read in order. */
  private lastPage = -1
  private expanded: Uint8Array = new Uint8Array(0)

  constructor(
    private readonly file: OpenFile,
    private readonly path: string,
    readonly table: PageTable,
  ) {}

  /** Puts the run's bytes from `start` to `end` into `target`, from `at` on. */
  read(start: number, end: number, target: Uint8Array, at: number): void {
    const { offsets, length } = this.table
    const firstPage = Math.floor(start / PAGE_BYTES)
    const endPage = Math.ceil(end / PAGE_BYTES)
    // One read fetches all the pages from the first that is not expanded already.
    let packed: DataView | undefined
    let packedStart = 0
    this.unpacker ??= new PageUnpacker(this.table.dictionary)
    for (let page = firstPage, filled = at; page < endPage; page++) {
      const to = Math.min(PAGE_BYTES, end - page * PAGE_BYTES)
      if (page !== this.lastPage || to > this.expanded.length) {
        if (!packed) {
          packed = this.readPages(page, endPage, scratch)
          packedStart = offsets[page]
        }
        // A second visit suggests a reader that goes in order, and will want the rest of the page too.
        const wanted = page === this.lastPage ? Math.min(PAGE_BYTES, length - page * PAGE_BYTES) : to
        this.expanded = this.unpacker.unpack(packed, offsets[page] - packedStart, wanted)
        this.lastPage = page
      }
      const part = this.expanded.subarray(page === firstPage ? start % PAGE_BYTES : 0, to)
      target.set(part, filled)
      filled += part.length
    }
  }

  /** All the pages, checked and still compressed. */
  *packedPages(): Generator<Uint8Array> {
    const pageCount = this.table.checksums.length
    for (let page = 0; page < pageCount; page += COPIED_PAGES) {
      const { buffer, byteLength } = this.readPages(page, Math.min(page + COPIED_PAGES, pageCount))
      yield new Uint8Array(buffer, 0, byteLength - SLACK)
    }
  }

  // A read of what the system has cached takes some microseconds; a trip through the thread pool takes thirty more.
  private readPages(firstPage: number, endPage: number, room?: Buffer): DataView {
    const { position, offsets, checksums } = this.table
    const from = offsets[firstPage]
    const size = offsets[endPage] - from
    const bytes = room && room.length >= size + SLACK ? room : Buffer.allocUnsafeSlow(size + SLACK)
    if (this.file.readNow(bytes.subarray(0, size), HEADER_BYTES + position + from) < size)
      throw damagedFile(this.path, 'it has been cut short')
    for (let page = firstPage; page < endPage; page++) {
      if ((crc32(bytes.subarray(offsets[page] - from, offsets[page + 1] - from)) | 0) === checksums[page]) continue
      throw damagedFile(this.path, `the checksum at byte ${HEADER_BYTES + position + offsets[page]} does not match`)
    }
    return new DataView(bytes.buffer)
  }
}
