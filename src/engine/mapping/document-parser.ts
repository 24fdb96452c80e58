import { EngineError, illegalArgument } from '../errors.js'
import type { ParsedDocument } from '../segment/parsed-document.js'
import type { DocumentInput } from '../segment/stored-record.js'
import { DOCUMENT_ERROR, DocumentWalker, STRICT_ERROR } from './document/document-walker.js'
import type { Mapping } from './mapping.js'
import { IGNORED_FIELD, ROUTING_FIELD } from './metadata-fields.js'
import { checkTermLength } from './types/field-type.js'

const walker = new DocumentWalker()

/**
 * Clears `into` and fills it with the document's values, which point into `input.bytes`. Returns the same mapping, or
 * one with the fields that the document added.
 */
export function parseDocument(mapping: Mapping, input: DocumentInput, into: ParsedDocument): Mapping {
  into.clear()
  const reader = walker.reader.reset(input.bytes, input.start, input.end)
  let extended: Mapping
  try {
    if (reader.atEnd()) throw walker.error('failed to parse, document is empty')
    if (reader.peek() !== 'object') throw walker.error('Malformed content, must start with an object')
    extended = walker.walk(mapping, input.id, input.end, into)
    // Text that is not even JSON fails here, and a second value below.
    if (!reader.atEnd()) reader.peek()
  } catch (error) {
    if (!(error instanceof EngineError) || error.type === DOCUMENT_ERROR || error.type === STRICT_ERROR) throw error
    throw walker.error(`failed to parse: ${error.message}`, error)
  }
  if (!reader.atEnd()) throw illegalArgument('Malformed content, found extra data after parsing')

  if (input.routing !== undefined) {
    checkTermLength(ROUTING_FIELD.name, Buffer.byteLength(input.routing))
    into.addString(ROUTING_FIELD.schema, input.routing)
  }
  if (into.ignored) for (const name of into.ignored.sort()) into.addString(IGNORED_FIELD.schema, name)
  return extended
}
