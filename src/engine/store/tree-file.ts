import { dirname } from 'node:path'
import { crc32 } from 'node:zlib'
import { ByteWriter } from '../bytes/byte-writer.js'
import { runInSlices, type Sliced } from '../tasks/slices.js'
import { giveWay } from '../tasks/turns.js'
import { type ArrayTree, decodeArrayTree, encodeArrayTree } from './array-tree.js'
import { checkFileHeader, damagedFile, type FileKind, fileHeader, HEADER_BYTES, missingFile } from './file-header.js'
import { FileRecords } from './file-records.js'
import type { FileSystem, OpenFile } from './file-system.js'
import type { PageTable } from './page-run.js'
import { RecordsWriter } from './records-writer.js'
import type { RecordBytes, RecordChunks, StoredSegment } from './storage.js'
import { TRANSFER_BYTES } from './transfers.js'

// All files but the logs share one layout:
//
//   header | records | tree | footer
//
// The tree is read whole and checked when the file is opened. Records are read on demand, a compressed page at a time,
// and checked against checksums in the tree. The footer has their stored length (6 bytes), and a checksum of the tree
// and that length.

const LENGTH_BYTES = 6
const FOOTER_BYTES = LENGTH_BYTES + 4

type Envelope = { readonly runs: readonly PageTable[]; readonly content: ArrayTree }

/** Durable when it resolves, but for the file's name: the caller syncs the folder. */
export async function writeTreeFile(
  fileSystem: FileSystem,
  path: string,
  kind: FileKind,
  content: ArrayTree,
  records: readonly RecordChunks[] = [],
): Promise<RecordBytes> {
  const file = await fileSystem.open(path, 'create')
  try {
    await file.write(fileHeader(kind), 0)
    const writer = new RecordsWriter(file)
    await writer.write(records)
    const envelope: Envelope = { runs: writer.tables, content }
    let position = HEADER_BYTES + writer.size
    const footer = Buffer.alloc(FOOTER_BYTES)
    footer.writeUIntLE(writer.size, 0, LENGTH_BYTES)
    let checksum = 0
    const pieces = encodeArrayTree(envelope)
    const output = new ByteWriter()
    while (await runInSlices(gatherTransfer(pieces, output), undefined, giveWay)) {
      const transfer = output.view()
      checksum = crc32(transfer, checksum)
      await file.write(transfer, position)
      position += transfer.length
    }
    footer.writeUInt32LE(crc32(footer.subarray(0, LENGTH_BYTES), checksum), LENGTH_BYTES)
    await file.write(footer, position)
    await file.sync()
    return new FileRecords(file, path, envelope.runs)
  } catch (error) {
    file.close()
    // What was written is of no use, and on a full disk it is in the way. A leftover is removed at the next open.
    await fileSystem.remove(path).catch(() => undefined)
    throw error
  }
}

/** Returns whether there was anything left. Arrays that pack well take long to fill a write, so it can pause. */
function* gatherTransfer(pieces: Iterator<Uint8Array>, output: ByteWriter): Sliced<boolean> {
  for (output.length = 0; output.length < TRANSFER_BYTES; yield) {
    const piece = pieces.next()
    if (piece.done) break
    output.writeBytes(piece.value)
  }
  return output.length > 0
}

export async function openTreeFile(fileSystem: FileSystem, path: string, kind: FileKind): Promise<StoredSegment> {
  const file = await fileSystem.open(path, 'read').catch(missingFile(path))
  try {
    const size = await file.size()
    checkFileHeader(await readRange(file, 0, Math.min(size, HEADER_BYTES)), kind, path)
    const footer = await readRange(file, size - FOOTER_BYTES, size)
    const recordsLength = footer.readUIntLE(0, LENGTH_BYTES)
    if (HEADER_BYTES + recordsLength + FOOTER_BYTES >= size) throw damagedFile(path, 'its end is missing or altered')

    const checked = await readRange(file, HEADER_BYTES + recordsLength, size - 4)
    const checksum = await runInSlices(checksumOf(checked))
    if (checksum !== footer.readUInt32LE(LENGTH_BYTES)) throw damagedFile(path, 'its checksum does not match')
    const envelope = (await runInSlices(decodeArrayTree(checked.subarray(0, -LENGTH_BYTES)))) as Envelope
    return { arrays: envelope.content, records: new FileRecords(file, path, envelope.runs) }
  } catch (error) {
    file.close()
    throw error
  }
}

async function readRange(file: OpenFile, start: number, end: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(end - start)
  return bytes.subarray(0, await file.read(bytes, start))
}

function* checksumOf(bytes: Buffer): Sliced<number> {
  let checksum = 0
  for (let start = 0; start < bytes.length; start += TRANSFER_BYTES) {
    checksum = crc32(bytes.subarray(start, start + TRANSFER_BYTES), checksum)
    yield
  }
  return checksum
}

/** For a file that has no records. */
export async function readTreeFile(fileSystem: FileSystem, path: string, kind: FileKind): Promise<ArrayTree> {
  const { arrays, records } = await openTreeFile(fileSystem, path, kind)
  records.close()
  return arrays
}

/** Writes a file that has no records under another name, then moves it into place, so that a crash leaves the old or the new. */
export async function replaceTreeFile(
  fileSystem: FileSystem,
  path: string,
  kind: FileKind,
  content: ArrayTree,
): Promise<void> {
  const written = await writeTreeFile(fileSystem, `${path}.tmp`, kind, content)
  written.close()
  await fileSystem.rename(`${path}.tmp`, path)
  await fileSystem.syncFolder(dirname(path))
}
