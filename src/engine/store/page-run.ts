import { crc32 } from 'node:zlib'
import { cacheExtent, type Extents, forgetExtents } from './extent-cache.js'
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
/** Pages are read, checked and cached this many at a time. */
const EXTENT_PAGES = 4
const COPIED_PAGES = 512

/** Pages of a file that share one dictionary. */
export class PageRun {
  private readonly extents: Extents = new Map()
  private unpacker: PageUnpacker | undefined

  constructor(
    private readonly file: OpenFile,
    private readonly path: string,
    readonly table: PageTable,
  ) {}

  /** Puts the run's bytes from `start` to `end` into `target`, from `at` on. */
  read(start: number, end: number, target: Uint8Array, at: number): void {
    const firstPage = Math.floor(start / PAGE_BYTES)
    const endPage = Math.ceil(end / PAGE_BYTES)
    // A long read is a merge's or a check's, and would only push out what searches need.
    const whole = endPage - firstPage > EXTENT_PAGES ? this.readPages(firstPage, endPage) : undefined
    this.unpacker ??= new PageUnpacker(this.table.dictionary)
    for (let page = firstPage, filled = at; page < endPage; page++) {
      const packed = whole ?? this.extentOf(page)
      const place = this.table.offsets[page] - this.table.offsets[whole ? firstPage : page - (page % EXTENT_PAGES)]
      const from = page === firstPage ? start % PAGE_BYTES : 0
      const part = this.unpacker.unpack(packed, place, from, Math.min(PAGE_BYTES, end - page * PAGE_BYTES))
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

  release(): void {
    forgetExtents(this.extents)
  }

  private extentOf(page: number): DataView {
    const number = Math.floor(page / EXTENT_PAGES)
    let extent = this.extents.get(number)
    if (!extent) {
      extent = this.readPages(number * EXTENT_PAGES, Math.min((number + 1) * EXTENT_PAGES, this.table.checksums.length))
      cacheExtent(this.extents, number, extent)
    }
    return extent
  }

  // A read of what the system has cached takes some microseconds; a trip through the thread pool takes thirty more.
  private readPages(firstPage: number, endPage: number): DataView {
    const { position, offsets, checksums } = this.table
    const from = offsets[firstPage]
    const size = offsets[endPage] - from
    const bytes = Buffer.allocUnsafeSlow(size + SLACK)
    if (this.file.readNow(bytes.subarray(0, size), HEADER_BYTES + position + from) < size)
      throw damagedFile(this.path, 'it has been cut short')
    for (let page = firstPage; page < endPage; page++) {
      if ((crc32(bytes.subarray(offsets[page] - from, offsets[page + 1] - from)) | 0) === checksums[page]) continue
      throw damagedFile(this.path, `the checksum at byte ${HEADER_BYTES + position + offsets[page]} does not match`)
    }
    return new DataView(bytes.buffer)
  }
}
