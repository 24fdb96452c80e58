import { crc32 } from 'node:zlib'
import { ByteWriter } from '../bytes/byte-writer.js'
import { IntList } from '../bytes/lists.js'
import type { Sliced } from '../tasks/slices.js'
import { cacheExtent, type Extents, forgetExtents } from './extent-cache.js'
import { damagedFile, HEADER_BYTES } from './file-header.js'
import type { OpenFile } from './file-system.js'
import { PAGE_BYTES, PagePacker, PageUnpacker, sampleDictionary } from './page-codec.js'
import type { RecordBytes } from './storage.js'

/** Says how a file's records were cut into pages. Each page is compressed alone, and has a checksum of its own. */
export type PageTable = {
  /** Of the records before they were compressed. */
  readonly length: number
  readonly dictionary: Uint8Array
  /** Page `n` lies from `offsets[n]` to `offsets[n + 1]`, counted from the end of the file's header. */
  readonly offsets: Int32Array
  readonly checksums: Int32Array
}

/** The unpacker reads a little past a page's end. */
const SLACK = 4
/** Pages are read, checked and cached this many at a time. */
const EXTENT_PAGES = 4
const PAGES_PER_STEP = 64

export class PageWriter {
  private readonly output = new ByteWriter()
  private readonly offsets = new IntList()
  private readonly checksums = new IntList()
  private dictionary: Uint8Array = new Uint8Array(0)
  private packer: PagePacker | undefined
  private length = 0
  private packedLength = 0

  finish(): PageTable {
    this.offsets.push(this.packedLength)
    const { length, dictionary } = this
    return { length, dictionary, offsets: this.offsets.copy(), checksums: this.checksums.copy() }
  }

  /** Takes whole pages, but for the last call. The first gives the dictionary. The result is valid until the next call. */
  *write(records: Uint8Array): Sliced<Uint8Array> {
    if (!this.packer) {
      this.dictionary = sampleDictionary(records)
      this.packer = new PagePacker(this.dictionary)
    }
    this.output.length = 0
    for (let start = 0; start < records.length; start += PAGE_BYTES) {
      const page = this.packer.pack(records.subarray(start, start + PAGE_BYTES))
      this.offsets.push(this.packedLength)
      this.checksums.push(crc32(page))
      this.output.writeBytes(page)
      this.packedLength += page.length
      if (this.checksums.length % PAGES_PER_STEP === 0) yield
    }
    this.length += records.length
    return this.output.view()
  }
}

export class FileRecords implements RecordBytes {
  readonly length: number
  private readonly extents: Extents = new Map()
  private unpacker: PageUnpacker | undefined

  constructor(
    private readonly file: OpenFile,
    private readonly path: string,
    private readonly table: PageTable,
  ) {
    this.length = table.length
  }

  read(start: number, end: number): Buffer {
    const records = Buffer.allocUnsafe(end - start)
    const firstPage = Math.floor(start / PAGE_BYTES)
    const endPage = Math.ceil(end / PAGE_BYTES)
    // A long read is a merge's or a check's, and would only push out what searches need.
    const whole = endPage - firstPage > EXTENT_PAGES ? this.readPages(firstPage, endPage) : undefined
    this.unpacker ??= new PageUnpacker(this.table.dictionary)
    for (let page = firstPage, filled = 0; page < endPage; page++) {
      const packed = whole ?? this.extentOf(page)
      const place = this.table.offsets[page] - this.table.offsets[whole ? firstPage : page - (page % EXTENT_PAGES)]
      const from = page === firstPage ? start % PAGE_BYTES : 0
      const part = this.unpacker.unpack(packed, place, from, Math.min(PAGE_BYTES, end - page * PAGE_BYTES))
      records.set(part, filled)
      filled += part.length
    }
    return records
  }

  close(): void {
    forgetExtents(this.extents)
    this.file.close()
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
    const { offsets, checksums } = this.table
    const from = offsets[firstPage]
    const size = offsets[endPage] - from
    const bytes = Buffer.allocUnsafeSlow(size + SLACK)
    if (this.file.readNow(bytes.subarray(0, size), HEADER_BYTES + from) < size)
      throw damagedFile(this.path, 'it has been cut short')
    for (let page = firstPage; page < endPage; page++) {
      if ((crc32(bytes.subarray(offsets[page] - from, offsets[page + 1] - from)) | 0) === checksums[page]) continue
      throw damagedFile(this.path, `the checksum at byte ${HEADER_BYTES + offsets[page]} does not match`)
    }
    return new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  }
}
