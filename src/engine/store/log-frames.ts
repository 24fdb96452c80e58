import { crc32 } from 'node:zlib'
import { checkFileHeader, damagedFile, HEADER_BYTES } from './file-header.js'
import type { OpenFile } from './file-system.js'

// A log file is a header, then frames. A frame is what one sync wrote:
//
//   payload length | checksum of the payload | checksum of those 8 bytes, seeded with the frame's position | payload
//
// The seed keeps a frame that a user stored inside a document from passing for one of the log's own.

export const FRAME_HEADER_BYTES = 12
const SECTOR_BYTES = 512

/** Fills in the header of a frame whose payload is in place. */
export function sealFrame(frame: Buffer, position: number): void {
  frame.writeUInt32LE(frame.length - FRAME_HEADER_BYTES, 0)
  frame.writeUInt32LE(crc32(frame.subarray(FRAME_HEADER_BYTES)), 4)
  frame.writeUInt32LE(crc32(frame.subarray(0, 8), position >>> 0), 8)
}

export interface LogContent {
  readonly payloads: Buffer[]
  /** Where the last whole frame ends. */
  readonly intactLength: number
  /** Whether a write that a crash cut short follows it. */
  readonly isTorn: boolean
}

/** One frame is written at a time, so a crash can tear only the last of the newest file. Any other bad one is damage. */
export async function readLogFile(open: OpenFile, path: string, isNewest: boolean): Promise<LogContent> {
  const whole = Buffer.allocUnsafeSlow(await open.size())
  const file = whole.subarray(0, await open.read(whole, 0))
  checkFileHeader(file, 'log', path)
  const payloads: Buffer[] = []
  let position = HEADER_BYTES
  for (let payload = payloadAt(file, position); payload; payload = payloadAt(file, position)) {
    payloads.push(payload)
    position += FRAME_HEADER_BYTES + payload.length
  }
  const isTorn = position < file.length
  if (isTorn && (!isNewest || wasWrittenWhole(file, position) || hasFrameAfter(file, position)))
    throw damagedFile(path, `the checksum at byte ${position} does not match`)
  return { payloads, intactLength: position, isTorn }
}

function hasFrameAfter(file: Buffer, position: number): boolean {
  for (let later = position + 1; later < file.length; later++) if (payloadAt(file, later)) return true
  return false
}

/**
 * A torn frame lacks its end, or has zeros where a sector did not reach the disk. One that is all there and has no
 * such hole was written whole, and so may have been acknowledged.
 */
function wasWrittenWhole(file: Buffer, position: number): boolean {
  const rest = file.subarray(position + FRAME_HEADER_BYTES)
  if (rest.length === 0) return false
  const isHeaderGood = hasGoodHeader(file, position)
  const length = file.readUInt32LE(position)
  // Where the header itself is bad, either of its first two fields may still show that the frame ends with the file.
  const isAllThere = isHeaderGood
    ? length <= rest.length
    : length === rest.length || file.readUInt32LE(position + 4) === crc32(rest)
  if (!isAllThere) return false
  const end = isHeaderGood ? position + FRAME_HEADER_BYTES + length : file.length
  for (let sector = position - (position % SECTOR_BYTES); sector < end; sector += SECTOR_BYTES) {
    const inSector = file.subarray(Math.max(sector, position), Math.min(end, sector + SECTOR_BYTES))
    if (inSector.every((byte) => byte === 0)) return false
  }
  return true
}

function hasGoodHeader(file: Buffer, position: number): boolean {
  return file.readUInt32LE(position + 8) === crc32(file.subarray(position, position + 8), position >>> 0)
}

function payloadAt(file: Buffer, position: number): Buffer | undefined {
  const start = position + FRAME_HEADER_BYTES
  if (start > file.length) return undefined
  const end = start + file.readUInt32LE(position)
  if (end === start || end > file.length) return undefined
  if (!hasGoodHeader(file, position)) return undefined
  const payload = file.subarray(start, end)
  return file.readUInt32LE(position + 4) === crc32(payload) ? payload : undefined
}
