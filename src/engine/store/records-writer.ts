import { crc32 } from 'node:zlib'
import { ByteWriter } from '../bytes/byte-writer.js'
import { IntList } from '../bytes/lists.js'
import { runInSlices, type Sliced } from '../tasks/slices.js'
import { giveWay } from '../tasks/turns.js'
import { HEADER_BYTES } from './file-header.js'
import { FileRecords } from './file-records.js'
import type { OpenFile } from './file-system.js'
import { PAGE_BYTES, PagePacker, sampleDictionary } from './page-codec.js'
import type { PageRun, PageTable } from './page-run.js'
import type { RecordChunks } from './storage.js'
import { inTransfers } from './transfers.js'

/** Each run has a dictionary, on disk and in memory, so files whose runs are shorter than this are compressed afresh. */
export const MIN_COPIED_RUN_BYTES = 4 << 20
const PAGES_PER_STEP = 64

/** Writes the records of one file. Those that another file has compressed already are copied as they are. */
export class RecordsWriter {
  readonly tables: PageTable[] = []
  /** How many bytes have been written. */
  size = 0

  constructor(private readonly file: OpenFile) {}

  async write(parts: readonly RecordChunks[]): Promise<void> {
    const loose: RecordChunks[] = []
    for (const part of parts) {
      const { whole } = part
      if (whole instanceof FileRecords && whole.length >= whole.runs.length * MIN_COPIED_RUN_BYTES) {
        await this.compress(loose.splice(0))
        for (const run of whole.runs) await this.copy(run)
      } else loose.push(part)
    }
    await this.compress(loose)
  }

  private async copy(run: PageRun): Promise<void> {
    this.tables.push({ ...run.table, position: this.size })
    for (const pages of run.packedPages()) {
      await this.append(pages)
      await giveWay()
    }
  }

  private async compress(parts: readonly RecordChunks[]): Promise<void> {
    const position = this.size
    let run: RunPacker | undefined
    for (const transfer of inTransfers(parts.map(({ chunks }) => chunks))) {
      // Reading it may have meant expanding as much.
      await giveWay()
      run ??= new RunPacker(sampleDictionary(transfer))
      await this.append(await runInSlices(run.pack(transfer), undefined, giveWay))
    }
    if (run) this.tables.push(run.finish(position))
  }

  private async append(bytes: Uint8Array): Promise<void> {
    await this.file.write(bytes, HEADER_BYTES + this.size)
    this.size += bytes.length
  }
}

class RunPacker {
  private readonly output = new ByteWriter()
  private readonly offsets = new IntList()
  private readonly checksums = new IntList()
  private readonly packer: PagePacker
  private length = 0
  private packedLength = 0

  constructor(private readonly dictionary: Uint8Array) {
    this.packer = new PagePacker(dictionary)
  }

  /** Takes whole pages, but for the last call. The result is valid until the next call. */
  *pack(records: Uint8Array): Sliced<Uint8Array> {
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

  finish(position: number): PageTable {
    this.offsets.push(this.packedLength)
    const { length, dictionary } = this
    return { position, length, dictionary, offsets: this.offsets.copy(), checksums: this.checksums.copy() }
  }
}
