/** Below this length, a loop beats the fixed cost of a call into Node. */
const SHORT = 12

export function decodeUtf8(bytes: Buffer, start: number, end: number): string {
  if (end - start > SHORT) return bytes.toString('utf8', start, end)
  let text = ''
  for (let place = start; place < end; place++) {
    const byte = bytes[place]
    if (byte >= 0x80) return bytes.toString('utf8', start, end)
    text += String.fromCharCode(byte)
  }
  return text
}

/** The same memory as a Buffer, or the UTF-8 of a string. */
export function toBuffer(content: string | Uint8Array): Buffer {
  if (typeof content === 'string') return Buffer.from(content)
  return Buffer.isBuffer(content) ? content : Buffer.from(content.buffer, content.byteOffset, content.length)
}

/** Orders strings as their UTF-8 bytes are ordered, which `<` does not do for characters past U+FFFF. */
export function compareUtf8(left: string, right: string): number {
  const shared = Math.min(left.length, right.length)
  for (let place = 0; place < shared; place++) {
    const leftUnit = left.charCodeAt(place)
    const rightUnit = right.charCodeAt(place)
    if (leftUnit !== rightUnit) return codePointRank(leftUnit) - codePointRank(rightUnit)
  }
  return left.length - right.length
}

function codePointRank(unit: number): number {
  const isSurrogate = unit >= 0xd800 && unit <= 0xdfff
  return isSurrogate ? unit + 0x10000 : unit
}
