import { hash } from 'node:crypto'

/** 32 MB, of which a small file touches a few pages. */
const FILTER_BITS = 2 ** 28
const PROBES = 3

/**
 * Ids for records that have none, made from their contents: loading a file again, or a longer version of it, then
 * overwrites what is there and adds the rest. Identical records are numbered, so each is kept. A Bloom filter finds
 * them, and memory does not grow with the file. Its rare false alarm only numbers a record that had no twin.
 */
export class ContentIds {
  private readonly seen = new Uint8Array(FILTER_BITS / 8)
  private readonly repeats = new Map<string, number>()

  next(json: string): string {
    const digest = hash('sha256', json, 'buffer')
    const id = digest.toString('base64url', 0, 15)
    let isNew = false
    for (let probe = 0; probe < PROBES; probe++) {
      const bit = digest.readUInt32LE(16 + probe * 4) % FILTER_BITS
      isNew ||= (this.seen[bit >>> 3] & (1 << (bit & 7))) === 0
      this.seen[bit >>> 3] |= 1 << (bit & 7)
    }
    if (isNew) return id
    const occurrence = (this.repeats.get(id) ?? 1) + 1
    this.repeats.set(id, occurrence)
    return `${id}.${occurrence}`
  }
}
