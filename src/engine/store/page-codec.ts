// LZ77 over small pages that share one dictionary. A page can be expanded alone in a microsecond or two, which is what
// fetching a hit needs; zlib takes longer than that to set up. The dictionary makes up for what so small a page lacks.
//
// A page is a list of steps. A step is:
//   1 byte    how many literal bytes follow (high four bits), and the match's length less 4 (low four bits)
//   …         the rest of the literals' count, if it was 15: bytes that are added up until one is not 255
//   …         the literals
//   2 bytes   where the match begins, in the dictionary followed by the page so far. The last step ends before this.
//   …         the rest of the match's length, if it was 15

/** No file records it, so it is part of the format. */
export const PAGE_BYTES = 2048
/** With a page, it must fit the 2 bytes of a match. */
const MAX_DICTIONARY_BYTES = 60 * 1024
/** What a page with no match in it takes. */
const MAX_PACKED_BYTES = PAGE_BYTES + 16

const MIN_MATCH = 4
const LONG = 15
const HASH_BITS = 15
/** Bytes are moved and compared four at a time, so each array has some to spare at its end. */
const SLACK = 8
const SAMPLE_BYTES = 256

/** Pieces from all over the content, up to a sixteenth of it. */
export function sampleDictionary(content: Uint8Array): Uint8Array {
  const pieces = Math.floor(Math.min(MAX_DICTIONARY_BYTES, content.length / 16) / SAMPLE_BYTES)
  const dictionary = new Uint8Array(pieces * SAMPLE_BYTES)
  for (let piece = 0; piece < pieces; piece++) {
    const start = piece * Math.floor(content.length / pieces)
    dictionary.set(content.subarray(start, start + SAMPLE_BYTES), piece * SAMPLE_BYTES)
  }
  return dictionary
}

/** The dictionary, then room for one page. */
class Window {
  readonly bytes: Uint8Array
  readonly view: DataView
  readonly pageStart: number

  constructor(dictionary: Uint8Array) {
    this.bytes = new Uint8Array(dictionary.length + PAGE_BYTES + SLACK)
    this.bytes.set(dictionary)
    this.view = new DataView(this.bytes.buffer)
    this.pageStart = dictionary.length
  }
}

export class PagePacker {
  private readonly window: Window
  /** For each hash of four bytes, where they were last seen: in the dictionary, and in this or an earlier page. */
  private readonly inDictionary = new Uint16Array(1 << HASH_BITS)
  private readonly inPage = new Uint16Array(1 << (HASH_BITS - 3))
  private readonly output = new Uint8Array(MAX_PACKED_BYTES + SLACK)
  private readonly outputView = new DataView(this.output.buffer)

  constructor(dictionary: Uint8Array) {
    this.window = new Window(dictionary)
    for (let place = 0; place + MIN_MATCH <= dictionary.length; place++) {
      this.inDictionary[hashOf(this.window.view.getInt32(place, true))] = place
    }
  }

  /** The result is valid until the next call. */
  pack(page: Uint8Array): Uint8Array {
    const { inDictionary, inPage } = this
    const { bytes, view, pageStart } = this.window
    const end = pageStart + page.length
    bytes.set(page, pageStart)
    let written = 0
    let literalStart = pageStart
    for (let place = pageStart; place + MIN_MATCH <= end; ) {
      const word = view.getInt32(place, true)
      const hash = hashOf(word)
      let match = inPage[hash >>> 3]
      inPage[hash >>> 3] = place
      if (match >= place || view.getInt32(match, true) !== word) match = inDictionary[hash]
      if (match >= place || view.getInt32(match, true) !== word) {
        // The longer nothing has matched, the less it is worth looking.
        place += 1 + ((place - literalStart) >>> 6)
        continue
      }
      let length = matchLength(view, match, place, end)
      for (; place > literalStart && match > 0 && bytes[match - 1] === bytes[place - 1]; match--, place--) length++
      written = this.writeLiterals(written, literalStart, place, length - MIN_MATCH)
      this.outputView.setUint16(written, match, true)
      written = this.writeRest(written + 2, length - MIN_MATCH)
      place += length
      literalStart = place
    }
    return this.output.subarray(0, this.writeLiterals(written, literalStart, end, 0))
  }

  private writeLiterals(at: number, start: number, end: number, extraMatch: number): number {
    const count = end - start
    this.output[at] = (Math.min(count, LONG) << 4) | Math.min(extraMatch, LONG)
    const first = this.writeRest(at + 1, count)
    copyWords(this.window.view, start, this.outputView, first, count)
    return first + count
  }

  private writeRest(at: number, count: number): number {
    let written = at
    for (let rest = count - LONG; rest >= 0; rest -= 255) this.output[written++] = Math.min(rest, 255)
    return written
  }
}

/** Its input is trusted: checksums are verified first. */
export class PageUnpacker {
  private readonly window: Window

  constructor(dictionary: Uint8Array) {
    this.window = new Window(dictionary)
  }

  /**
   * Expands the page that lies at `start` as far as its byte `to`, and returns those bytes. They are
   * valid until the next call. `packed` must go on for three bytes after the page.
   */
  unpack(packed: DataView, start: number, to: number): Uint8Array {
    const { bytes, view, pageStart } = this.window
    const end = pageStart + to
    let read = start
    for (let place = pageStart; place < end; ) {
      const counts = packed.getUint8(read++)
      let literals = counts >>> 4
      for (let more = literals === LONG; more; more = packed.getUint8(read++) === 255) literals += packed.getUint8(read)
      copyWords(packed, read, view, place, literals)
      place += literals
      if (place >= end) break
      const match = packed.getUint16(read + literals, true)
      read += literals + 2
      let length = counts & LONG
      for (let more = length === LONG; more; more = packed.getUint8(read++) === 255) length += packed.getUint8(read)
      length += MIN_MATCH
      if (place - match >= 4) copyWords(view, match, view, place, length)
      else for (let offset = 0; offset < length; offset++) bytes[place + offset] = bytes[match + offset]
      place += length
    }
    return bytes.subarray(pageStart, end)
  }
}

function hashOf(word: number): number {
  return Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS)
}

/** The first four bytes are known to match. */
function matchLength(view: DataView, match: number, place: number, end: number): number {
  let length = MIN_MATCH
  for (; place + length < end; length += 4) {
    const difference = view.getInt32(match + length, true) ^ view.getInt32(place + length, true)
    if (difference === 0) continue
    length += (31 - Math.clz32(difference & -difference)) >>> 3
    break
  }
  return Math.min(length, end - place)
}

/** May copy up to three bytes more. */
function copyWords(from: DataView, start: number, to: DataView, at: number, count: number): void {
  for (let offset = 0; offset < count; offset += 4) to.setInt32(at + offset, from.getInt32(start + offset, true), true)
}
