import { createHash } from 'node:crypto'
import { createReadStream } from 'node:fs'
import { open, stat } from 'node:fs/promises'
import { LimberError } from '../protocol/errors.js'

/** A file cannot be read as a whole. The message says where and what to do. */
export class FileError extends LimberError {
  override name = 'FileError'

  constructor(path: string, line: number | undefined, problem: string) {
    super(`${path}${line === undefined ? '' : ` line ${line}`}: ${problem}`)
  }
}

const SAMPLE_BYTES = 1 << 16
const SAVE_AS_UTF8 = 'Save the file as UTF-8 ("CSV UTF-8" in a spreadsheet).'

/** By their first bytes, in hex. */
const BINARY_FORMATS: readonly [RegExp, string][] = [
  [/^1f8b/, 'it is gzipped. Unpack it first.'],
  [/^(504b0304|d0cf11e0)/, 'it is a spreadsheet or an archive. Save it as CSV, or unpack it.'],
  [/^25504446/, 'it is a PDF. Give CSV or NDJSON.'],
  [/^(fffe0000|0000feff)/, `it is in UTF-32. ${SAVE_AS_UTF8}`],
]

const OPEN_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file.',
  ENOTDIR: 'there is no such file.',
  EACCES: 'you have no permission to read it.',
}

/** A text file that can be read more than once. All decoding happens here. */
export class SourceFile {
  /** Of the reading now under way. */
  bytesRead = 0

  private constructor(
    readonly path: string,
    readonly size: number,
    private readonly encoding: string,
    /** The beginning of its text. */
    readonly sample: string,
  ) {}

  static async open(path: string): Promise<SourceFile> {
    const [size, head] = await readHead(path).catch((error: NodeJS.ErrnoException) => {
      throw error instanceof FileError
        ? error
        : new FileError(path, undefined, OPEN_FAILURES[error.code ?? ''] ?? error.message)
    })
    const signature = head.toString('hex', 0, 4)
    const binary = BINARY_FORMATS.find(([pattern]) => pattern.test(signature))
    if (binary) throw new FileError(path, undefined, binary[1])
    const encoding = signature.startsWith('fffe') ? 'utf-16le' : signature.startsWith('feff') ? 'utf-16be' : 'utf-8'
    const sample = new TextDecoder(encoding).decode(head)
    if (sample.includes('\0'))
      throw new FileError(path, undefined, `it is not text, or is UTF-16 with no mark. ${SAVE_AS_UTF8}`)
    if (size <= SAMPLE_BYTES && sample.trim() === '') throw new FileError(path, undefined, 'it is empty.')
    return new SourceFile(path, size, encoding, sample)
  }

  /** The text in pieces, without a byte-order mark. Bytes that are not of the encoding are an error, never a `�`. */
  async *text(): AsyncGenerator<string> {
    const decoder = new TextDecoder(this.encoding, { fatal: true })
    this.bytesRead = 0
    try {
      for await (const chunk of createReadStream(this.path)) {
        this.bytesRead += chunk.length
        yield decoder.decode(chunk, { stream: true })
      }
      yield decoder.decode()
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error
      const problem = `this is not valid ${this.encoding.toUpperCase()}, and may be in a legacy code page. ${SAVE_AS_UTF8}`
      throw new FileError(this.path, await this.firstUndecodableLine(), problem)
    }
  }

  async digest(): Promise<string> {
    const hash = createHash('sha256')
    for await (const chunk of createReadStream(this.path)) hash.update(chunk)
    return hash.digest('base64url')
  }

  private async firstUndecodableLine(): Promise<number> {
    const decoder = new TextDecoder(this.encoding)
    let line = 1
    for await (const chunk of createReadStream(this.path)) {
      const [good, ...rest] = decoder.decode(chunk, { stream: true }).split('\ufffd')
      line += good.split('\n').length - 1
      if (rest.length > 0) break
    }
    return line
  }
}

async function readHead(path: string): Promise<[size: number, head: Buffer]> {
  const status = await stat(path)
  if (status.isDirectory()) throw new FileError(path, undefined, 'it is a folder. Name the files in it.')
  if (!status.isFile())
    throw new FileError(path, undefined, 'it is a pipe or a device, which can be read only once. Save it to a file.')
  const handle = await open(path)
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(SAMPLE_BYTES), 0, SAMPLE_BYTES, 0)
    return [status.size, buffer.subarray(0, bytesRead)]
  } finally {
    await handle.close()
  }
}
