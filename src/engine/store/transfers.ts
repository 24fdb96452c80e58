import { ByteWriter } from '../bytes/byte-writer.js'
import { PAGE_BYTES } from './page-codec.js'

/** Small pieces are gathered into writes of this size, and large ones are cut to it so that the work can pause. */
export const TRANSFER_BYTES = 512 * PAGE_BYTES

/** All but the last are exactly `TRANSFER_BYTES` long. Each is valid until the next is asked for. */
export function* inTransfers(sources: readonly Iterable<Uint8Array>[]): Generator<Buffer> {
  const transfer = new ByteWriter()
  for (const source of sources) {
    for (const piece of source) {
      for (let start = 0; start < piece.length; ) {
        const end = Math.min(piece.length, start + TRANSFER_BYTES - transfer.length)
        transfer.writeBytes(piece, start, end)
        start = end
        if (transfer.length < TRANSFER_BYTES) continue
        yield transfer.view()
        transfer.length = 0
      }
    }
  }
  if (transfer.length > 0) yield transfer.view()
}
