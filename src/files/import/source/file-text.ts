import { isAscii, isUtf8 } from 'node:buffer'
import { createHash } from 'node:crypto'
import { StringDecoder } from 'node:string_decoder'
import { UsageError } from '../../../protocol/errors.js'
import { FileError } from './file-error.js'
import type { SourceFile } from './source-file.js'

interface Decoder {
  write(bytes: Buffer): string
  end(): string | undefined
}

/** A file as text. All decoding happens here. */
export interface FileText {
  readonly name: string
  readonly encoding: string
  /** Its beginning. */
  readonly sample: string
  readonly isSampleWhole: boolean
  /** Whether a `�` in it stands for bytes that are not of the encoding. */
  readonly mayBeDamaged: boolean
  readonly notes: readonly string[]
  /** Without a byte-order mark. */
  pieces(): AsyncGenerator<string>
}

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

/** By the first bytes, in hex. */
const MARKS: readonly [RegExp, string][] = [
  [/^efbbbf/, 'utf-8'],
  [/^fffe0000/, 'utf-32le'],
  [/^0000feff/, 'utf-32be'],
  [/^fffe/, 'utf-16le'],
  [/^feff/, 'utf-16be'],
]
const WORKBOOK = /^(504b0304|d0cf11e0)/
const OTHER_FORMATS: readonly [RegExp, string][] = [
  [/^255044462d/, 'a PDF'],
  [/^5041523115/, 'a Parquet file'],
  [/^53514c69746520666f726d6174/, 'an SQLite database'],
  [/^(425a683.314159|fd377a58|28b52ffd|377abcaf)/, 'packed with something other than gzip'],
  [/^(89504e47|ffd8ff|474946383[79]61)/, 'a picture'],
]
export const FORMATS_READ = 'Give CSV, TSV, JSON, NDJSON or XLSX.'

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
  return end > 0
    ? end
    : Math.max(
        1,
        bytes.findLastIndex((byte) => byte >> 6 !== 0b10),
      )
}

export function isWorkbook({ head }: Survey): boolean {
  return WORKBOOK.test(head.toString('hex', 0, 4))
}

export async function textOf(file: SourceFile, found: Survey, given: string | undefined): Promise<FileText> {
  const { name } = file
  const signature = found.head.toString('hex', 0, 16)
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(signature))
  if (other) throw new FileError(name, undefined, `it is ${other[1]}. ${FORMATS_READ}`)
  const known = MARKS.find(([pattern]) => pattern.test(signature))?.[1] ?? given ?? unmarkedUtf16(found.head)
  if (!known && isBinary(found.head)) throw new FileError(name, undefined, `it is not text. ${FORMATS_READ}`)
  const { encoding, note } =
    known || found.oddLines.length === 0
      ? { encoding: known ?? 'utf-8', note: undefined }
      : (await import('./code-page.js')).guessCodePage(name, found)

  const newDecoder = await decodersFor(encoding)
  const sample = withoutMark(newDecoder().write(found.head))
  const isSampleWhole = found.head.length === found.size
  if (isSampleWhole && sample.trim() === '') throw new FileError(name, undefined, 'it is empty.')
  const mayBeDamaged = UTF_8.test(encoding) ? found.oddLines.length > 0 : !/^utf/i.test(encoding)
  async function* pieces(): AsyncGenerator<string> {
    const decoder = newDecoder()
    let isFirst = true
    for await (const bytes of file.bytes()) {
      const text = decoder.write(bytes)
      yield isFirst ? withoutMark(text) : text
      isFirst = false
    }
    yield decoder.end() ?? ''
  }
  return { name, encoding, sample, isSampleWhole, mayBeDamaged, notes: note ? [note] : [], pieces }
}

const UTF_8 = /^utf-?8$/i

async function decodersFor(encoding: string): Promise<() => Decoder> {
  if (UTF_8.test(encoding)) return () => new StringDecoder('utf8')
  const { default: iconv } = await import('iconv-lite')
  if (iconv.encodingExists(encoding)) return () => iconv.getDecoder(encoding)
  throw new UsageError(`--encoding takes a name such as utf-8, windows-1252, gbk or shift_jis, not "${encoding}".`)
}

function withoutMark(text: string): string {
  return text.startsWith('\ufeff') ? text.slice(1) : text
}

/** Separators, digits and line ends have a zero for their upper byte, in any language. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const start = head.subarray(0, 1024)
  const zeros = [0, 0]
  for (const [place, byte] of start.entries()) if (byte === 0) zeros[place % 2]++
  const [even, odd] = zeros
  if (Math.max(even, odd) < start.length / 10) return undefined
  return odd > even * 4 ? 'utf-16le' : even > odd * 4 ? 'utf-16be' : undefined
}

function isBinary(head: Buffer): boolean {
  const start = head.subarray(0, 4096)
  const controls = start.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length
  return controls > 3 && controls > start.length / 25
}
