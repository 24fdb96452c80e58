import { ByteStringTable, hashBytes } from '../../bytes/byte-string-table.js'
import { ByteStrings } from '../../bytes/byte-strings.js'
import type { JsonReader } from '../../json/reader.js'
import type { Mapper } from '../object-mapper.js'

/** Keys that are dotted or unmapped are remembered too, within these bounds. */
const MAX_OTHER_KEYS = 256
const MAX_OTHER_KEY_BYTES = 256

/** A key that documents have used in one object of a mapping. */
export class Member {
  /** The key that came after this one the last time. Documents of one source mostly keep their order. */
  successor: Member | undefined = undefined
  /** The last object that had this key, so that a second use in the same object is noticed. */
  lastSeenIn = -0.5
  /** The dotted parts of the key, once they were needed. */
  parts: readonly string[] | undefined = undefined
  /** The key in quotes, and its colon. */
  readonly spelling: Uint8Array

  constructor(
    readonly key: string,
    /** Unset when the key is not the plain name of a mapped child. */
    readonly mapper: Mapper | undefined,
    /** A member that is not remembered is a new one each time. */
    readonly remembered: boolean,
  ) {
    this.spelling = new Uint8Array(Buffer.from(`${JSON.stringify(key)}:`))
  }
}

/** Tells which child a document's key names, without making a string of the key. */
export class MemberTable {
  /** Comes before an object's first key. */
  readonly start = new Member('', undefined, true)
  private readonly keys = new ByteStringTable(new ByteStrings())
  private readonly members: Member[] = []
  private otherKeys = 0

  constructor(private readonly children: ReadonlyMap<string, Mapper>) {}

  /** Reads the key that follows `previous`, and its colon. The document stops at `end`. */
  readKey(reader: JsonReader, previous: Member, end: number): Member {
    const guess = previous.successor
    if (guess !== undefined && skipSpelling(reader, guess.spelling, end)) return guess
    reader.readKey()
    const member = reader.escaped
      ? this.findText(reader.text())
      : this.find(reader.bytes, reader.tokenStart, reader.tokenEnd)
    if (member.remembered) previous.successor = member
    return member
  }

  private findText(key: string): Member {
    const bytes = Buffer.from(key)
    return this.find(bytes, 0, bytes.length)
  }

  private find(bytes: Buffer, start: number, end: number): Member {
    const hash = hashBytes(bytes, start, end)
    const entry = this.keys.find(bytes, start, end, hash)
    if (entry >= 0) return this.members[entry]

    const key = bytes.toString('utf8', start, end)
    const mapper = this.children.get(key)
    const remembered = mapper !== undefined || (end - start <= MAX_OTHER_KEY_BYTES && this.otherKeys++ < MAX_OTHER_KEYS)
    const member = new Member(key, mapper, remembered)
    if (remembered) this.members[this.keys.intern(bytes, start, end)] = member
    return member
  }
}

/** Moves past these bytes if they come next, allowing the one space that Python puts after a comma. */
function skipSpelling(reader: JsonReader, spelling: Uint8Array, end: number): boolean {
  const { bytes, position } = reader
  const start = bytes[position] === 0x20 ? position + 1 : position
  if (start + spelling.length > end) return false
  for (let place = 0; place < spelling.length; place++) {
    if (bytes[start + place] !== spelling[place]) return false
  }
  reader.position = start + spelling.length
  return true
}
