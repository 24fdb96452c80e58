import { crc32 } from 'node:zlib'
import { ByteWriter } from '../bytes/byte-writer.js'
import { IntList } from '../bytes/lists.js'
import { damagedFile, HEADER_BYTES } from './file-header.js'
import type { OpenFile } from './file-system.js'
import { MAX_PACKED_BYTES, PAGE_BYTES, PagePacker, PageUnpacker, sampleDictionary } from './page-codec.js'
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
/** Serves every read of a few pages, as those of one hit are. */
const smallRead = new DataView(new ArrayBuffer(4 * MAX_PACKED_BYTES + SLACK))

export class PageWriter {
  private readonly output = new ByteWriter()
  private readonly offsets = new IntList()
  private readonly checksums = new IntList()
  private dictionary: Uint8Array = new Uint8Array(0)
  private packer: PagePacker | undefined
  private length = 0
  private packedLength = 0

  /** Takes whole pages, but for the last call. The first gives the dictionary. The result is valid until the next call. */
  write(records: Uint8Array): Uint8Array {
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
    }
    this.length += records.length
    return this.output.view()
  }

  finish(): PageTable {
    this.offsets.push(this.packedLength)
    const { length, dictionary } = this
    return { length, dictionary, offsets: this.offsets.copy(), checksums: this.checksums.copy() }
  }
}

export class FileRecords implements RecordBytes {
  readonly length: number
  private unpacker: PageUnpacker | undefined

  constructor(
    private readonly file: OpenFile,
    private readonly path: string,
    private readonly table: PageTable,
  ) {
    this.length = table.length
  }

  // Reading a page that the system has cached takes a microsecond or two; a trip through the thread pool takes thirty.
  read(start: number, end: number): Buffer {
    const { offsets, checksums, dictionary } = this.table
    const firstPage = Math.floor(start / PAGE_BYTES)
    const endPage = Math.ceil(end / PAGE_BYTES)
    const packed = this.readPacked(offsets[firstPage], offsets[endPage])
    const records = Buffer.allocUnsafe(end - start)
    this.unpacker ??= new PageUnpacker(dictionary)
    for (let page = firstPage, filled = 0; page < endPage; page++) {
      const place = offsets[page] - offsets[firstPage]
      if ((crc32(new Uint8Array(packed.buffer, place, offsets[page + 1] - offsets[page])) | 0) !== checksums[page]) {
        throw damagedFile(this.path, `the checksum at byte ${HEADER_BYTES + offsets[page]} does not match`)
      }
      const from = page === firstPage ? start % PAGE_BYTES : 0
      const part = this.unpacker.unpack(packed, place, from, Math.min(PAGE_BYTES, end - page * PAGE_BYTES))
      records.set(part, filled)
      filled += part.length
    }
    return records
  }

  close(): void {
    this.file.close()
  }

  private readPacked(from: number, to: number): DataView {
    const size = to - from
    const view = size + SLACK <= smallRead.byteLength ? smallRead : new DataView(new ArrayBuffer(size + SLACK))
    if (this.file.readNow(new Uint8Array(view.buffer, 0, size), HEADER_BYTES + from) === size) return view
    throw damagedFile(this.path, 'it has been cut short')
  }
}
