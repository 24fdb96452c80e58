// The binlog's reader does not know MySQL's VECTOR, and misreads every column after one. The server logs a vector just
// as it does a BLOB, under another code, so that code is changed before the reader sees it.
import type ZongJi from '@vlasky/zongji'

/** As mysql2 hands it on: `offset` is where the payload starts. */
interface Packet {
  readonly buffer: Buffer
  readonly offset: number
  readonly end: number
}

const TABLE_MAP_EVENT = 19
const VECTOR = 242
const BLOB = 252
const EVENT_TYPE_AT = 5
/** After the packet's mark, the event's header, the table's id and the flags. */
const NAMES_AT = 1 + 19 + 6 + 2
/** A count of more than 250 is this byte, and then two. */
const TWO_BYTE_COUNT = 252

/** To be called once the connection carries only events. */
export function readVectorsAsBlobs(reader: ZongJi): void {
  const connection = reader.connection as unknown as { handlePacket(packet?: Packet): void }
  const handlePacket = connection.handlePacket.bind(connection)
  connection.handlePacket = (packet) => {
    if (packet && isTableMap(packet)) {
      const types = columnTypesIn(packet)
      for (const [place, type] of types.entries()) if (type === VECTOR) types[place] = BLOB
    }
    handlePacket(packet)
  }
}

function isTableMap({ buffer, offset, end }: Packet): boolean {
  return end - offset > NAMES_AT && buffer[offset] === 0 && buffer[offset + EVENT_TYPE_AT] === TABLE_MAP_EVENT
}

function columnTypesIn({ buffer, offset }: Packet): Buffer {
  // A name has its length in front, and a zero behind.
  const afterName = (at: number): number => at + buffer[at] + 2
  const countAt = afterName(afterName(offset + NAMES_AT))
  const [count, first] =
    buffer[countAt] === TWO_BYTE_COUNT
      ? [buffer.readUInt16LE(countAt + 1), countAt + 3]
      : [buffer[countAt], countAt + 1]
  return buffer.subarray(first, first + count)
}
