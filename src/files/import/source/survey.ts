import { isAscii, isUtf8 } from 'node:buffer'
import { createHash } from 'node:crypto'
import type { SourceFile } from './source-file.js'

/** What one quick reading of all the bytes finds. The first byte that is not UTF-8 may be the file's last. */
export interface Survey {
  readonly digest: string
  readonly head: Buffer
  readonly size: number
  readonly hasOtherThanAscii: boolean
  /** Lines that are not ASCII, from the pieces that are not UTF-8. Empty if the whole file is UTF-8. */
  readonly oddLines: readonly Buffer[]
}

const HEAD_BYTES = 1 << 18
const MOST_ODD_BYTES = 1 << 15
/** The first bytes of an XLSX and of an XLS file, in hex. */
const WORKBOOK = /^(504b0304|d0cf11e0)/

export async function survey(file: SourceFile, signal?: AbortSignal): Promise<Survey> {
  const hash = createHash('sha256')
  const head: Buffer[] = []
  const oddLines: Buffer[] = []
  let [size, oddBytes, hasOtherThanAscii] = [0, 0, false]
  const inspect = (bytes: Buffer): void => {
    if (oddBytes > MOST_ODD_BYTES || isAscii(bytes)) return
    if (isUtf8(bytes)) {
      hasOtherThanAscii = true
      return
    }
    for (const line of bytes.toString('latin1').split(/[\r\n]/)) {
      if (!/[\x80-\xff]/.test(line)) continue
      oddLines.push(Buffer.from(line, 'latin1'))
      oddBytes += line.length
    }
  }
  let unfinished: Buffer = Buffer.alloc(0)
  for await (const piece of file.bytes()) {
    signal?.throwIfAborted()
    hash.update(piece)
    if (size < HEAD_BYTES) head.push(piece)
    size += piece.length
    const bytes = unfinished.length > 0 ? Buffer.concat([unfinished, piece]) : piece
    const end = endOfWholeCharacters(bytes)
    inspect(bytes.subarray(0, end))
    unfinished = bytes.subarray(end)
  }
  inspect(unfinished)
  return { digest: hash.digest('base64url'), head: Buffer.concat(head), size, hasOtherThanAscii, oddLines }
}

/** No encoding of ours has a byte below "0" inside a character. Failing such a byte, the cut suits UTF-8. */
function endOfWholeCharacters(bytes: Buffer): number {
  const end = bytes.findLastIndex((byte) => byte < 0x30) + 1
  if (end > 0) return end
  const lastLeadByte = bytes.findLastIndex((byte) => byte >> 6 !== 0b10)
  return Math.max(1, lastLeadByte)
}

export function isWorkbook({ head }: Survey): boolean {
  return WORKBOOK.test(head.toString('hex', 0, 4))
}
