import { randomBytes } from 'node:crypto'
import { createWriteStream } from 'node:fs'
import { open, realpath, rename, rm, stat } from 'node:fs/promises'
import { pipeline } from 'node:stream/promises'
import { createGzip } from 'node:zlib'
import { LimberError } from '../../protocol/errors.js'

const PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
}

/** The file appears whole or not at all, readable by its owner alone. A name that ends in `.gz` is compressed. */
export async function writeFileAtomically(file: string, pieces: AsyncIterable<string>): Promise<void> {
  const target = await realpath(file).catch(() => file)
  const existing = await stat(target).catch(() => undefined)
  const draft = `${target}.${randomBytes(4).toString('hex')}.tmp`
  const pourInto = (output: NodeJS.WritableStream): Promise<void> =>
    file.endsWith('.gz') ? pipeline(pieces, createGzip(), output) : pipeline(pieces, output)
  try {
    // A device or a named pipe is written to, and never replaced.
    if (existing && !existing.isFile()) return await pourInto(createWriteStream(target))
    const handle = await open(draft, 'wx', 0o600)
    await pourInto(handle.createWriteStream())
    const written = await open(draft, 'r+')
    await written.sync().finally(() => written.close())
    await rename(draft, target)
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => undefined)
    const { code = '', syscall, message } = cause as NodeJS.ErrnoException
    if (code === 'EPIPE') return
    throw syscall ? new LimberError(`Cannot write ${file}: ${PROBLEMS[code] ?? message}.`, { cause }) : cause
  }
}
