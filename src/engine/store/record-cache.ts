const RING_BYTES = 16 << 20
const SLOT_BITS = 18
/** A longer read is a merge's or a check's, or of a record that would push out hundreds of others. */
const MAX_RECORD_BYTES = 16 << 10
/** The file's number, the record's start and its length, as three 32-bit integers. */
const HEADER_BYTES = 12

/**
 * Records that were lately read, from all the files of the process. Reading and expanding ten of them takes longer than
 * finding them did. They lie in a ring, where the newest overwrite the oldest, so the cache makes no garbage.
 */
class RecordCache {
  private readonly buffer = new ArrayBuffer(RING_BYTES)
  private readonly ring = new Uint8Array(this.buffer)
  private readonly view = new DataView(this.buffer)
  /** By the hash of a record's place: how much had been written when that record was. */
  private readonly slots = new Float64Array(1 << SLOT_BITS)
  /** It starts a whole turn on, so that a slot which was never set counts as overwritten. */
  private written = 2 * RING_BYTES

  /** Fills `record` and returns true, if the cache has it. */
  find(file: number, start: number, record: Buffer): boolean {
    const { view } = this
    const position = this.slots[slotOf(file, start)]
    if (this.written - position > RING_BYTES) return false
    const place = position & (RING_BYTES - 1)
    const isSame =
      view.getInt32(place, true) === file &&
      view.getInt32(place + 4, true) === start &&
      view.getInt32(place + 8, true) === record.length
    if (isSame) record.set(new Uint8Array(this.buffer, place + HEADER_BYTES, record.length))
    return isSame
  }

  keep(file: number, start: number, record: Buffer): void {
    if (record.length > MAX_RECORD_BYTES) return
    const { ring, view } = this
    const room = RING_BYTES - (this.written % RING_BYTES)
    if (room < HEADER_BYTES + record.length) this.written += room
    const place = this.written % RING_BYTES
    view.setInt32(place, file, true)
    view.setInt32(place + 4, start, true)
    view.setInt32(place + 8, record.length, true)
    ring.set(record, place + HEADER_BYTES)
    this.slots[slotOf(file, start)] = this.written
    this.written += HEADER_BYTES + record.length
  }
}

function slotOf(file: number, start: number): number {
  return Math.imul(start ^ Math.imul(file, 0x85ebca6b), 0x9e3779b1) >>> (32 - SLOT_BITS)
}

let shared: RecordCache | undefined

export function recordCache(): RecordCache {
  shared ??= new RecordCache()
  return shared
}
