import type { Numeric } from '../json/value.js'

/** Below this length, a loop beats the fixed cost of making a view and calling into Node. */
const SHORT_COPY = 48

export function copyBytes(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number): void {
  if (end - start > SHORT_COPY) {
    to.set(new Uint8Array(from.buffer, from.byteOffset + start, end - start), at)
    return
  }
  for (let source = start, target = at; source < end; source++, target++) to[target] = from[source]
}

/** Appends to a buffer that grows. Fixed-width numbers are little-endian. */
export class ByteWriter {
  /** Valid up to `length`. A write may replace it. */
  bytes: Buffer
  length = 0
  private viewed: Buffer | undefined
  private cachedView: DataView | undefined

  constructor(capacity = 256) {
    this.bytes = Buffer.allocUnsafe(capacity)
  }

  /** Of `bytes`, so it too is valid until the next `reserve`. */
  get dataView(): DataView {
    if (this.viewed !== this.bytes || !this.cachedView) {
      this.viewed = this.bytes
      this.cachedView = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length)
    }
    return this.cachedView
  }

  /** Makes room for `extra` more bytes. */
  reserve(extra: number): void {
    if (this.length + extra <= this.bytes.length) return
    const larger = Buffer.allocUnsafe(Math.max(this.length + extra, this.bytes.length * 2))
    this.bytes.copy(larger, 0, 0, this.length)
    this.bytes = larger
  }

  writeByte(value: number): void {
    this.reserve(1)
    this.bytes[this.length++] = value
  }

  writeUint32(value: number): void {
    this.reserve(4)
    this.length = this.bytes.writeUInt32LE(value, this.length)
  }

  /** Seven bits a byte, lowest first, for any safe integer from 0 up. */
  writeVarint(value: number): void {
    this.reserve(8)
    let rest = value
    while (rest >= 0x80) {
      this.bytes[this.length++] = (rest & 0x7f) | 0x80
      rest = Math.floor(rest / 0x80)
    }
    this.bytes[this.length++] = rest
  }

  /** The same encoding, for any 64-bit integer from 0 up. */
  writeVarlong(value: Numeric): void {
    let rest = value
    while (typeof rest === 'bigint' && rest > Number.MAX_SAFE_INTEGER) {
      this.writeByte(Number(rest & 0x7fn) | 0x80)
      rest >>= 7n
    }
    this.writeVarint(Number(rest))
  }

  writeBytes(source: Uint8Array, start = 0, end = source.length): void {
    this.reserve(end - start)
    copyBytes(source, start, end, this.bytes, this.length)
    this.length += end - start
  }

  /** UTF-8, with no length before it. */
  writeText(text: string): void {
    this.reserve(text.length * 3)
    const { bytes, length } = this
    let place = 0
    for (; place < text.length && place < SHORT_COPY; place++) {
      const unit = text.charCodeAt(place)
      if (unit >= 0x80) break
      bytes[length + place] = unit
    }
    this.length += place === text.length ? place : bytes.write(text, length)
  }

  /** The length, then the bytes. */
  writeSized(source: Uint8Array, start = 0, end = source.length): void {
    this.writeVarint(end - start)
    this.writeBytes(source, start, end)
  }

  /** What has been written, in the writer's own memory. */
  view(): Buffer {
    return this.bytes.subarray(0, this.length)
  }

  /** What has been written, for keeping. It is copied unless that would free little. Nothing may be written after. */
  finish(): Uint8Array {
    const { buffer } = this.bytes
    return this.length > buffer.byteLength * 0.75 && this.bytes.length === buffer.byteLength
      ? new Uint8Array(buffer, 0, this.length)
      : this.copy()
  }

  /** What has been written, in memory of exactly that size. */
  copy(): Uint8Array {
    return new Uint8Array(this.view())
  }
}
