import { toBuffer } from '../bytes/utf8.js'
import { parsingError } from '../errors.js'
import { keyOf } from './key-cache.js'
import { JsonReader, MAX_JSON_DEPTH } from './reader.js'
import { emptyObject, type Json, RawJson } from './value.js'

/**
 * Integers are exact either way. With `verbatim`, a number that JavaScript would spell differently (`1.0`, `1e3`) comes
 * back as raw text, so that a document can be taken apart and written again unchanged.
 */
export type NumberMode = 'value' | 'verbatim'

/** Parses one JSON value. Duplicate keys and text after the value are errors. */
export function parseJson(content: string | Uint8Array, numbers: NumberMode = 'value'): Json {
  return readWhole(new JsonReader().reset(toBuffer(content)), numbers)
}

/** For what the engine wrote itself. A reply, or what is stored, wraps requests' JSON, and so may exceed their limits. */
export function parseOwnJson(text: string, numbers: NumberMode): Json {
  const bytes = toBuffer(text)
  return readWhole(new JsonReader(2 * MAX_JSON_DEPTH).reset(bytes, 0, bytes.length, 2 ** 30 - 1), numbers)
}

/** Reads the one value that the reader has. */
export function readWhole(reader: JsonReader, numbers: NumberMode = 'value'): Json {
  const value = readValue(reader, numbers)
  if (!reader.atEnd()) throw parsingError(`[${reader.location()}] Unexpected text after the main object`)
  return value
}

/** Reads the reader's next value, whole. */
export function readValue(reader: JsonReader, numbers: NumberMode = 'value'): Json {
  const kind = reader.peek()
  switch (kind) {
    case 'object':
      return readObject(reader, numbers)
    case 'array':
      return readArray(reader, numbers)
    case 'string':
      reader.readString()
      return reader.text()
    case 'number':
      return readNumber(reader, numbers)
    default:
      reader.readLiteral(kind)
      return kind === 'null' ? null : kind === 'true'
  }
}

/** The `params` of a `script` are always read verbatim: a script divides by `2.0` and by `2` differently. */
function readObject(reader: JsonReader, numbers: NumberMode, isScript = false): Json {
  const object = emptyObject()
  for (let more = reader.enterObject(); more; more = reader.nextMember()) {
    reader.readKey()
    const key = keyOf(reader)
    if (key in object) throw reader.error(`Duplicate field '${key}'`)
    if (key === 'script' && reader.peek() === 'object') object[key] = readObject(reader, numbers, true)
    else object[key] = readValue(reader, isScript && key === 'params' ? 'verbatim' : numbers)
  }
  return object
}

function readArray(reader: JsonReader, numbers: NumberMode): Json {
  const items: Json[] = []
  for (let more = reader.enterArray(); more; more = reader.nextItem()) items.push(readValue(reader, numbers))
  return items
}

function readNumber(reader: JsonReader, numbers: NumberMode): Json {
  const value = reader.readNumber()
  if (reader.integral && !Number.isSafeInteger(value)) return BigInt(reader.text())
  if (numbers === 'value') return value
  const text = reader.text()
  return text === String(value) ? value : new RawJson(text)
}
