import { decodeUtf8 } from '../../bytes/utf8.js'
import type { JsonReader } from '../../json/reader.js'

export type ScalarKind = 'string' | 'number' | 'true' | 'false' | 'null'

const BACKSLASH = 0x5c
const LETTER_U = 0x75
const SLAB_SIZE = 1 << 16
const NO_BYTES: Buffer = Buffer.alloc(0)

const ESCAPED = new Uint8Array(128)
for (const letter of '"\\/bfnrt') ESCAPED[letter.charCodeAt(0)] = JSON.parse(`"\\${letter}"`).charCodeAt(0)

/** The scalar that is being indexed. One instance serves every value, so whoever is given it must not keep it. */
export class DocumentValue {
  kind: ScalarKind = 'null'
  /** Its text as UTF-8: a string unescaped, anything else as it was spelt. These bytes are never overwritten. */
  bytes = NO_BYTES
  start = 0
  end = 0
  /** For a number: the nearest double, and whether it was written with no fraction or exponent. */
  number = 0.5
  integral = false
  /** For an input of a completion field, on its way to that field's multi-fields. */
  weight: number | undefined = undefined
  private slab = NO_BYTES
  private slabUsed = 0

  read(reader: JsonReader, kind: ScalarKind): void {
    this.kind = kind
    this.bytes = reader.bytes
    if (kind === 'string') {
      reader.readString()
      this.start = reader.tokenStart
      this.end = reader.tokenEnd
      if (reader.escaped) this.unescape(reader)
      return
    }
    this.start = reader.position
    if (kind === 'number') {
      this.number = reader.readNumber()
      this.integral = reader.integral
    } else {
      reader.readLiteral(kind)
    }
    this.end = reader.position
  }

  /** Stands for a string that the document does not spell out. */
  set(text: string): void {
    this.kind = 'string'
    this.bytes = Buffer.from(text)
    this.start = 0
    this.end = this.bytes.length
  }

  text(): string {
    return decodeUtf8(this.bytes, this.start, this.end)
  }

  /** The text is never longer than its escaped form, and goes into a slab that is dropped, not reused, when full. */
  private unescape(reader: JsonReader): void {
    const { bytes, start, end } = this
    if (this.slabUsed + end - start > this.slab.length) {
      this.slab = Buffer.allocUnsafe(Math.max(SLAB_SIZE, end - start))
      this.slabUsed = 0
    }
    const { slab } = this
    let target = this.slabUsed
    for (let place = start; place < end; place++) {
      if (bytes[place] !== BACKSLASH) {
        slab[target++] = bytes[place]
      } else if (bytes[++place] !== LETTER_U) {
        slab[target++] = ESCAPED[bytes[place]]
      } else {
        target = this.slabUsed + slab.write(reader.text(), this.slabUsed)
        break
      }
    }
    this.bytes = slab
    this.start = this.slabUsed
    this.end = target
    this.slabUsed = end - start > SLAB_SIZE ? 0 : target
    if (end - start > SLAB_SIZE) this.slab = NO_BYTES
  }
}
