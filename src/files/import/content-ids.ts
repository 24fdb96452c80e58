import { hash } from 'node:crypto'

/** 32 MB and 8 MB, of which a small file touches a few pages. */
const FILTER_BITS = 2 ** 28
const COUNTERS = 2 ** 21
const PROBES = 3
const ID_LENGTH = 20

/**
 * Ids for records that have none, made from their contents: loading a file again, or a longer version of it, then
 * overwrites what is there and adds the rest. Identical records are numbered, so each is kept. A Bloom filter finds
 * them and a fixed table counts them, so memory does not grow with the file. A false alarm, or a shared counter, only
 * gives a record a higher number than it needed, and the same one each time.
 */
export class ContentIds {
  private readonly seen = new Uint8Array(FILTER_BITS / 8)
  private readonly repeats = new Uint32Array(COUNTERS)

  next(json: string): string {
    const digest = hash('sha256', json, 'base64url')
    let isNew = false
    for (let probe = 0; probe < PROBES; probe++) {
      const bit = numberIn(digest, probe) % FILTER_BITS
      isNew ||= (this.seen[bit >>> 3] & (1 << (bit & 7))) === 0
      this.seen[bit >>> 3] |= 1 << (bit & 7)
    }
    const id = digest.slice(0, ID_LENGTH)
    return isNew ? id : `${id}.${++this.repeats[numberIn(digest, PROBES) % COUNTERS] + 1}`
  }
}

/** From the digest's nth ten characters. Asking for it as a buffer would double the cost of hashing. */
function numberIn(digest: string, nth: number): number {
  let value = 0
  for (let place = nth * 10; place < nth * 10 + 10; place++)
    value = Math.imul(value ^ digest.charCodeAt(place), 0x9e3779b1)
  return (value ^ (value >>> 15)) >>> 0
}
