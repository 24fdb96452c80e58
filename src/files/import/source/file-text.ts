import { StringDecoder } from 'node:string_decoder'
import { UsageError } from '../../../protocol/errors.js'
import { FileError } from './file-error.js'
import type { SourceFile } from './source-file.js'
import type { Survey } from './survey.js'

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

/** By the first bytes, in hex. */
const MARKS: readonly [RegExp, string][] = [
  [/^efbbbf/, 'utf-8'],
  [/^fffe0000/, 'utf-32le'],
  [/^0000feff/, 'utf-32be'],
  [/^fffe/, 'utf-16le'],
  [/^feff/, 'utf-16be'],
]
const OTHER_FORMATS: readonly [RegExp, string][] = [
  [/^255044462d/, 'a PDF'],
  [/^5041523115/, 'a Parquet file'],
  [/^53514c69746520666f726d6174/, 'an SQLite database'],
  [/^(425a683.314159|fd377a58|28b52ffd|377abcaf)/, 'packed with something other than gzip'],
  [/^(89504e47|ffd8ff|474946383[79]61)/, 'a picture'],
]
const UTF_8 = /^utf-?8$/i
export const FORMATS_READ = 'Give CSV, TSV, JSON, NDJSON or XLSX.'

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
  if (odd > even * 4) return 'utf-16le'
  return even > odd * 4 ? 'utf-16be' : undefined
}

function isBinary(head: Buffer): boolean {
  const start = head.subarray(0, 4096)
  const controls = start.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length
  return controls > 3 && controls > start.length / 25
}
