import { copyBytes } from '../bytes/byte-writer.js'
import type { Sliced } from '../tasks/slices.js'
import type { RecordBytes, RecordChunks } from './storage.js'

const SLAB_BYTES = 256 * 1024

/** Records end to end, in slabs, so that growing copies nothing and wastes little. Only the first slab starts small. */
export class MemoryRecords implements RecordBytes {
  length = 0
  private readonly slabs = [Buffer.alloc(0)]

  static *join(parts: readonly RecordChunks[]): Sliced<MemoryRecords> {
    const records = new MemoryRecords()
    for (const { chunks } of parts) {
      for (const chunk of chunks) {
        records.append(chunk, 0, chunk.length)
        yield
      }
    }
    return records
  }

  append(bytes: Uint8Array, start: number, end: number): void {
    for (let from = start; from < end; ) {
      const used = this.length % SLAB_BYTES
      const count = Math.min(end - from, SLAB_BYTES - used)
      copyBytes(bytes, from, from + count, this.slabWithRoom(used + count), used)
      this.length += count
      from += count
    }
  }

  read(start: number, end: number): Buffer {
    const first = Math.floor(start / SLAB_BYTES)
    const base = first * SLAB_BYTES
    if (start === end) return Buffer.alloc(0)
    if (end - base <= SLAB_BYTES) return this.slabs[first].subarray(start - base, end - base)
    const rest = this.slabs.slice(first + 1, Math.ceil(end / SLAB_BYTES))
    return Buffer.concat([this.slabs[first].subarray(start - base), ...rest], end - start)
  }

  close(): void {}

  private slabWithRoom(size: number): Buffer {
    const { slabs } = this
    const last = Math.floor(this.length / SLAB_BYTES)
    if (last === slabs.length) slabs.push(Buffer.allocUnsafeSlow(SLAB_BYTES))
    if (size > slabs[last].length) {
      const larger = Buffer.allocUnsafeSlow(Math.min(SLAB_BYTES, Math.max(size, 2 * slabs[last].length)))
      larger.set(slabs[last])
      slabs[last] = larger
    }
    return slabs[last]
  }
}

export function wholeRecords(records: RecordBytes): RecordChunks {
  return { chunks: chunksOf(records), whole: records }
}

/** A slab's worth at a time. */
export function* chunksOf(records: RecordBytes): Generator<Uint8Array> {
  for (let start = 0; start < records.length; start += SLAB_BYTES) {
    yield records.read(start, Math.min(records.length, start + SLAB_BYTES))
  }
}
