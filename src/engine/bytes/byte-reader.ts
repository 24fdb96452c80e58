import { type Numeric, toNumeric } from '../json/value.js'

/** Reads what a `ByteWriter` wrote. The bytes are trusted: checksums are verified before they get here. */
export class ByteReader {
  position = 0

  constructor(private readonly bytes: Buffer) {}

  get done(): boolean {
    return this.position >= this.bytes.length
  }

  readByte(): number {
    return this.bytes[this.position++]
  }

  readVarint(): number {
    let value = 0
    for (let scale = 1; ; scale *= 0x80) {
      const byte = this.readByte()
      value += (byte & 0x7f) * scale
      if (!(byte & 0x80)) return value
    }
  }

  readVarlong(): Numeric {
    const start = this.position
    const rounded = this.readVarint()
    if (Number.isSafeInteger(rounded)) return rounded
    let exact = 0n
    for (let place = this.position - 1; place >= start; place--)
      exact = (exact << 7n) | BigInt(this.bytes[place] & 0x7f)
    return toNumeric(exact)
  }

  readSized(): Buffer {
    const length = this.readVarint()
    this.position += length
    return this.bytes.subarray(this.position - length, this.position)
  }

  readRest(): Buffer {
    const start = this.position
    this.position = this.bytes.length
    return this.bytes.subarray(start)
  }
}
