// Reads pgoutput's Insert, Update and Delete. The driver would decode every column, where only the keys are wanted,
// and it drops a byte-order mark from the start of a value, which would make a key name another row.
import type { KeyValues } from '../source/change-source.js'
import { setField } from '../source/values.js'

const [INSERT, UPDATE, DELETE, TEXT, NULL] = Buffer.from('IUDtn')
const FIRST_TUPLE = 5

export function isRowMessage(message: Buffer): boolean {
  return message[0] === INSERT || message[0] === UPDATE || message[0] === DELETE
}

export function relationOf(message: Buffer): number {
  return message.readUInt32BE(1)
}

/**
 * The old row, if the message has it, and the new one.
 * @param names For each of the relation's columns, its name if it is wanted.
 */
export function imagesIn(message: Buffer, names: readonly (string | undefined)[]): KeyValues[] {
  const images: KeyValues[] = []
  for (let offset = FIRST_TUPLE; offset < message.length; ) {
    // A large value that did not change is sent only with the old row.
    const image: KeyValues = { ...images[0] }
    const columns = message.readInt16BE(offset + 1)
    offset += 3
    for (let column = 0; column < columns; column++) {
      const name = names[column]
      const kind = message[offset++]
      if (kind === TEXT) {
        const start = offset + 4
        offset = start + message.readInt32BE(offset)
        if (name !== undefined) setField(image, name, message.toString('utf8', start, offset))
      } else if (kind === NULL && name !== undefined) setField(image, name, null)
    }
    images.push(image)
  }
  return images
}
