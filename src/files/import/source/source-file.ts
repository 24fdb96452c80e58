import { type FileHandle, open, stat } from 'node:fs/promises'
import { addAbortSignal, pipeline, Readable } from 'node:stream'
import { createGunzip } from 'node:zlib'
import { asFileError, FileError } from './file-error.js'
import { openScratchFile } from './scratch-file.js'

/** The text of such a piece is small enough to die in the young generation. */
const PIECE_BYTES = 1 << 16
const GZIP_SIGNATURE = 0x1f8b
const URL_START = /^[a-z][a-z+]+:\/\//i

/** Bytes that can be read more than once. What can be read only once, such as a pipe, is kept on disk meanwhile. */
export class SourceFile {
  /** How far the reading now under way has come, from 0 to 1. */
  progress = 0
  isGzipped = false

  private constructor(
    /** What messages call it. */
    readonly name: string,
    /** Undefined for a stream. */
    readonly path: string | undefined,
    private readonly kept?: FileHandle,
  ) {}

  static async open(path: string, signal?: AbortSignal): Promise<SourceFile> {
    const scheme = URL_START.exec(path)?.[0]
    if (scheme) {
      const advice = 'Give the path of a file on this machine. For a database, use sync.'
      // The rest of it may hold a password.
      throw new FileError(`${scheme}…`, undefined, `a URL cannot be imported. ${advice}`)
    }
    try {
      const isFile = (await stat(path)).isFile()
      const handle = await open(path)
      if (!isFile) return await SourceFile.keep(path, handle.createReadStream(), signal)
      await handle.close()
      return new SourceFile(path, path)
    } catch (error) {
      throw asFileError(path, error)
    }
  }

  static async keep(name: string, stream: AsyncIterable<Uint8Array | string>, signal?: AbortSignal) {
    const kept = await openScratchFile()
    try {
      const readable = stream instanceof Readable ? stream : Readable.from(stream)
      for await (const piece of signal ? addAbortSignal(signal, readable) : readable) await kept.writeFile(piece)
      return new SourceFile(name, undefined, kept)
    } catch (error) {
      await kept.close()
      throw signal?.aborted ? signal.reason : asFileError(name, error)
    }
  }

  /** The contents, unpacked if they are gzipped. */
  async *bytes(): AsyncGenerator<Buffer> {
    let handle = this.kept
    try {
      handle ??= await open(this.name)
      const { buffer } = await handle.read(Buffer.alloc(2), 0, 2, 0)
      this.isGzipped = buffer.readUInt16BE() === GZIP_SIGNATURE
      const stored = this.piecesOf(handle)
      // A failure reaches the reader through the last stream.
      yield* this.isGzipped ? pipeline(stored, createGunzip({ chunkSize: PIECE_BYTES }), () => undefined) : stored
    } catch (error) {
      throw asFileError(this.name, error)
    } finally {
      if (handle !== this.kept) await handle?.close()
    }
  }

  async close(): Promise<void> {
    await this.kept?.close()
  }

  private async *piecesOf(handle: FileHandle): AsyncGenerator<Buffer> {
    const { size } = await handle.stat()
    const readAt = (position: number) => handle.read(Buffer.allocUnsafe(PIECE_BYTES), 0, PIECE_BYTES, position)
    let next = readAt(0)
    for (let position = 0; ; ) {
      const { buffer, bytesRead } = await next
      if (bytesRead === 0) return
      position += bytesRead
      // The next piece is read while this one is worked on. If the reader stops here, its failure is of no interest.
      next = readAt(position)
      next.catch(() => undefined)
      this.progress = Math.min(1, position / size)
      yield buffer.subarray(0, bytesRead)
    }
  }
}
