import { crc32 } from 'node:zlib'
import { EngineError } from '../errors.js'

/**
 * Raise it when a file changes in a way that an older release would misread. Opening reads the state file before it
 * changes anything, so a release must write that in its version first. Its log entries must go into a new log file.
 */
export const FORMAT_VERSION = 1

/** `LMBR`, four letters for the kind of file, the format version, and a checksum of those twelve bytes. */
export const HEADER_BYTES = 16

const MAGIC = { log: 'LMBRwlog', segment: 'LMBRsegm', manifest: 'LMBRmani', state: 'LMBRstat', name: 'LMBRname' }

export const TOO_NEW = 'index_format_too_new_exception'

export type FileKind = keyof typeof MAGIC

export function fileHeader(kind: FileKind): Buffer {
  const header = Buffer.alloc(HEADER_BYTES)
  header.write(MAGIC[kind], 'latin1')
  header.writeUInt32LE(FORMAT_VERSION, 8)
  header.writeUInt32LE(crc32(header.subarray(0, 12)), 12)
  return header
}

export function checkFileHeader(header: Buffer, kind: FileKind, path: string): void {
  const intact =
    header.length >= HEADER_BYTES &&
    header.toString('latin1', 0, 8) === MAGIC[kind] &&
    header.readUInt32LE(12) === crc32(header.subarray(0, 12))
  if (!intact) throw damagedFile(path, `it does not begin as a ${kind} file does`)

  const version = header.readUInt32LE(8)
  if (version <= FORMAT_VERSION) return
  throw new EngineError(
    TOO_NEW,
    `${path} has format version ${version}, and this release of Limber reads up to ${FORMAT_VERSION}. Upgrade Limber to open it.`,
    { status: 500 },
  )
}

/** For the `catch` of opening a file that must exist. */
export function missingFile(path: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    throw error.code === 'ENOENT' ? damagedFile(path, 'it is missing') : error
  }
}

export function damagedFile(path: string, problem: string): EngineError {
  const reason = `${path} is damaged: ${problem}. Restore it from a backup, or delete the index and load it again.`
  return new EngineError('corrupt_index_exception', reason, { status: 500 })
}
